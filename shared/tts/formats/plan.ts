import type { AudioConfig, AudioFormat } from 'golem:tts/types@1.0.0';
import { FrameJoiner } from '../../audio/join-frames.ts';
import { OpusJoiner } from '../../audio/join-opus.ts';
import { SampleJoiner } from '../../audio/join-samples.ts';
import type { Joiner } from '../../audio/joiner.ts';
import { Failure } from '../../errors/failure.ts';
import { checkChannels, checkSampleRate } from '../limits.ts';
import type { TtsProvider } from '../provider.ts';
import type { NativeFormat } from './native.ts';

export const ALL_FORMATS: readonly AudioFormat[] = ['mp3', 'wav', 'pcm', 'ogg-opus', 'aac', 'flac', 'mulaw', 'alaw'];
export const USUAL_RATES: readonly number[] = [8000, 11_025, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000];

const TELEPHONE_RATE = 8000;
/** For a vendor that does not state its own. */
const LEAST_BIT_RATE = 32_000;

/** What to ask the vendor for, and what to make of it. */
export interface AudioPlan {
  readonly native: NativeFormat;
  readonly format: AudioFormat;
  readonly sampleRate: number;
  readonly channels: number;
  /** The caller named the rate, so a reply at another is an error. */
  readonly exact: boolean;
}

/** We have no encoder for these, so they come from the vendor or not at all. */
export function isLossy(format: AudioFormat): format is 'mp3' | 'ogg-opus' | 'aac' {
  return format === 'mp3' || format === 'ogg-opus' || format === 'aac';
}

export function supportedFormats({ formats }: TtsProvider): AudioFormat[] {
  return ALL_FORMATS.filter((format) => !isLossy(format) || formats.some((native) => native.format === format));
}

export function planAudio(provider: TtsProvider, wanted: AudioConfig = { format: 'mp3' }): AudioPlan {
  const { format, sampleRate: rate, channels = 1 } = wanted;
  checkChannels(channels);
  checkSampleRate(rate);
  const common = { format, channels, exact: rate !== undefined };
  if (isLossy(format)) {
    const native = lossySource(provider, wanted);
    return { ...common, native, sampleRate: native.sampleRate };
  }
  const pcm = provider.formats.filter((native) => native.format === 'pcm');
  const sampleRate =
    rate ?? (format === 'mulaw' || format === 'alaw' ? undefined : pcm[0]?.sampleRate) ?? TELEPHONE_RATE;
  const ascending = pcm.toSorted((a, b) => a.sampleRate - b.sampleRate);
  const native =
    provider.formats.find((offer) => offer.format === format && offer.sampleRate === sampleRate && channels === 1) ??
    ascending.find((offer) => offer.sampleRate >= sampleRate) ??
    ascending.at(-1);
  if (!native) throw new Failure('internal', `${provider.name} lists no PCM output`);
  return { ...common, native, sampleRate };
}

function lossySource(provider: TtsProvider, wanted: AudioConfig): NativeFormat {
  const offered = provider.formats.filter(({ format }) => format === wanted.format);
  if (offered.length === 0) {
    const formats = supportedFormats(provider).join(', ');
    throw new Failure('unsupported-format', `${provider.name} cannot give ${wanted.format}; it gives ${formats}`);
  }
  const match = offered.find(
    ({ sampleRate, bitRate }) =>
      (wanted.sampleRate ?? sampleRate) === sampleRate && (wanted.bitRate ?? bitRate) === bitRate,
  );
  if (match && (wanted.channels ?? 1) === 1) return match;
  const choices = offered.map(({ sampleRate, bitRate }) => `${sampleRate} Hz${bitRate ? ` at ${bitRate} bit/s` : ''}`);
  const fixed = offered.some(({ bitRate }) => bitRate) ? '' : ', at a bit rate of its own choosing';
  throw new Failure(
    'unsupported-format',
    `${provider.name} gives ${wanted.format} only in mono, as ${choices.join(', ')}${fixed}`,
  );
}

export function bytesASecond({ format, native, sampleRate, channels }: AudioPlan): number {
  if (isLossy(format)) return (native.bitRate ?? LEAST_BIT_RATE) / 8;
  if (format === 'flac') return sampleRate;
  return sampleRate * channels * (format === 'wav' || format === 'pcm' ? 2 : 1);
}

export function createJoiner({ native, format, sampleRate, channels }: AudioPlan): Joiner {
  if (format === 'ogg-opus') return new OpusJoiner();
  if (format === 'mp3' || format === 'aac') return new FrameJoiner(format);
  const coding = native.format === 'mulaw' || native.format === 'alaw' ? native.format : 'pcm';
  return new SampleJoiner({ coding, sampleRate: native.sampleRate }, { format, sampleRate, channels });
}

export function checkRate({ exact, sampleRate }: AudioPlan, found: number | undefined): void {
  if (exact && found !== undefined && found !== sampleRate) {
    throw new Failure('bad-reply', `the vendor sent audio at ${found} Hz, where ${sampleRate} Hz was asked for`);
  }
}
