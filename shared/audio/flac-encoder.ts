import { utf8 } from '../bytes/bytes.ts';
import { crc } from './crc.ts';
import { viewOf } from './reading.ts';

const BLOCK = 1024;
const ORDER = 2;
const LARGEST_RICE_PARAMETER = 14;
const SUBFRAME = { verbatim: 2, fixed: 16 + 2 * ORDER };
const RATE_CODES = [0, 88_200, 176_400, 192_000, 8000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000];
const RATE_IN_HERTZ = 13;

const crc8 = crc(8, 0x07);
const crc16 = crc(16, 0x8005);

/** Encodes one channel of 16-bit samples, as mono or as two equal channels, with a fixed predictor and Rice codes. */
export class FlacEncoder {
  readonly #sampleRate: number;
  readonly #channels: number;
  #held = new Int16Array(0);
  #frames = 0;

  constructor(sampleRate: number, channels: number) {
    this.#sampleRate = sampleRate;
    this.#channels = channels;
  }

  /** A count of 0 means that the length is not known yet. */
  header(samples: number): Uint8Array {
    const header = new Uint8Array(42);
    const view = viewOf(header);
    header.set(utf8('fLaC'));
    view.setUint32(4, 0x8000_0022);
    view.setUint16(8, BLOCK);
    view.setUint16(10, BLOCK);
    view.setUint32(18, (this.#sampleRate << 12) | ((this.#channels - 1) << 9) | (15 << 4) | (samples / 2 ** 32));
    view.setUint32(22, samples % 2 ** 32);
    return header;
  }

  /** Only the last frame may be short, so samples are held until they fill one. */
  push(samples: Int16Array, isLast: boolean): Uint8Array[] {
    const all = new Int16Array(this.#held.length + samples.length);
    all.set(this.#held);
    all.set(samples, this.#held.length);
    const end = isLast ? all.length : all.length - (all.length % BLOCK);
    const frames: Uint8Array[] = [];
    for (let start = 0; start < end; start += BLOCK) frames.push(this.#frame(all.subarray(start, start + BLOCK)));
    this.#held = all.slice(end);
    return frames;
  }

  #frame(block: Int16Array): Uint8Array {
    const rate = this.#sampleRate;
    const rateCode = Math.max(0, RATE_CODES.indexOf(rate)) || RATE_IN_HERTZ;
    const isStereo = this.#channels === 2;
    const head = Uint8Array.of(
      ...[0xff, 0xf8, 0x70 | rateCode, isStereo ? 0x88 : 0x08],
      ...frameNumber(this.#frames++),
      ...[(block.length - 1) >> 8, block.length - 1],
      ...(rateCode === RATE_IN_HERTZ ? [rate >> 8, rate] : []),
    );
    const frame = new Uint8Array(head.length + 2 * block.length + 16);
    frame.set(head);
    frame[head.length] = crc8(head);
    // Stereo is coded as left and difference, and the difference is a constant 0: 25 bits, all of them clear.
    const end =
      head.length + 1 + Math.ceil((subframe(block, frame.subarray(head.length + 1)) + (isStereo ? 25 : 0)) / 8);
    viewOf(frame).setUint16(end, crc16(frame.subarray(0, end)));
    return frame.subarray(0, end + 2);
  }
}

/** Writes into cleared bytes, and returns the number of bits. */
function subframe(block: Int16Array, bytes: Uint8Array): number {
  const view = viewOf(bytes);
  const count = block.length;
  const folded = new Int32Array(count);
  let sum = 0;
  for (let index = ORDER, last = block[1] ?? 0, slope = last - (block[0] ?? 0); index < count; index++) {
    const step = (block[index] ?? 0) - last;
    const residual = step - slope;
    const code = residual < 0 ? -2 * residual - 1 : 2 * residual;
    folded[index] = code;
    sum += code;
    last += step;
    slope = step;
  }
  view.setInt16(1, block[0] ?? 0);
  // A constant subframe has type 0, and holds its one value.
  if (sum === 0 && block[0] === block[1]) return 24;

  const parameter = Math.min(LARGEST_RICE_PARAMETER, Math.max(0, 31 - Math.clz32(sum / count)));
  const mostBits = 50 + (count - ORDER) * (parameter + 1) + sum / 2 ** parameter;
  if (count <= ORDER || mostBits > 16 * count) {
    bytes[0] = SUBFRAME.verbatim;
    for (let index = 0; index < count; index++) view.setInt16(1 + 2 * index, block[index] ?? 0);
    return 8 + 16 * count;
  }
  bytes[0] = SUBFRAME.fixed;
  view.setInt16(3, block[1] ?? 0);
  view.setUint16(5, parameter << 6);
  const stop = 1 << parameter;
  let position = 50;
  for (let index = ORDER; index < count; index++) {
    const code = folded[index] ?? 0;
    // The unary part is clear bits, which are there already.
    position += code >> parameter;
    const bits = (stop | (code & (stop - 1))) << (23 - parameter - (position & 7));
    const at = position >> 3;
    bytes[at] = (bytes[at] ?? 0) | (bits >> 16);
    bytes[at + 1] = bits >> 8;
    bytes[at + 2] = bits;
    position += parameter + 1;
  }
  return position;
}

/** Spelled as UTF-8 spells a code point. */
function frameNumber(value: number): number[] {
  if (value < 0x80) return [value];
  const tail: number[] = [];
  let rest = value;
  for (; rest >= 0x40 >> tail.length; rest >>= 6) tail.unshift(0x80 | (rest & 0x3f));
  return [((0xff80 >> tail.length) & 0xff) | rest, ...tail];
}
