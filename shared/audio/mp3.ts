import { type Frame, framesOf } from './frames.ts';
import { hasTag } from './reading.ts';

const KILOBITS_MPEG_1 = [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const KILOBITS_MPEG_2 = [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const MPEG_1_RATES = [44_100, 48_000, 32_000];
/** By the version field: MPEG 2.5, reserved, 2 and 1. */
const RATE_DIVISORS = [4, 0, 2, 1];
const LAYER_3 = 1;

export function readMp3Frame(bytes: Uint8Array, offset: number): Frame | undefined {
  if (bytes[offset] !== 0xff || offset + 4 > bytes.length) return undefined;
  const kind = bytes[offset + 1] ?? 0;
  const rates = bytes[offset + 2] ?? 0;
  const divisor = RATE_DIVISORS[(kind >> 3) & 3];
  const kilobits = (divisor === 1 ? KILOBITS_MPEG_1 : KILOBITS_MPEG_2)[rates >> 4];
  const baseRate = MPEG_1_RATES[(rates >> 2) & 3];
  if (kind < 0xe0 || ((kind >> 1) & 3) !== LAYER_3 || !divisor || !kilobits || !baseRate) return undefined;
  const sampleRate = baseRate / divisor;
  const samples = divisor === 1 ? 1152 : 576;
  const length = Math.floor((samples * kilobits * 125) / sampleRate) + ((rates >> 1) & 1);
  return { offset, length, samples, sampleRate, channels: (bytes[offset + 3] ?? 0) >> 6 === 3 ? 1 : 2 };
}

/** The frames that hold sound. An encoder's summary frame is left out: it is silent, and describes one file only. */
export function* mp3Frames(bytes: Uint8Array): Generator<Frame> {
  let expected = -1;
  for (const frame of framesOf(bytes, readMp3Frame)) {
    if (frame.offset === expected || !isSummary(bytes, frame)) yield frame;
    expected = frame.offset + frame.length;
  }
}

function isSummary(bytes: Uint8Array, { offset, samples, channels }: Frame): boolean {
  const [mono, stereo] = samples === 1152 ? [17, 32] : [9, 17];
  const afterSideInfo = offset + 4 + (channels === 1 ? mono : stereo);
  return (
    hasTag(bytes, afterSideInfo, 'Xing') || hasTag(bytes, afterSideInfo, 'Info') || hasTag(bytes, offset + 36, 'VBRI')
  );
}
