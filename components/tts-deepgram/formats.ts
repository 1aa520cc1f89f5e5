import type { Query } from '../../shared/http/url.ts';
import { atKilobits, atRates, type NativeFormat } from '../../shared/tts/formats/native.ts';

export const FORMATS: readonly NativeFormat[] = [
  // The spec says 22,050 Hz, but what Deepgram sends is at 24,000.
  ...atKilobits('mp3', 24_000, [48, 32]),
  ...atRates('pcm', [24_000, 8000, 16_000, 32_000, 48_000]),
  ...atRates('mulaw', [8000, 16_000]),
  ...atRates('alaw', [8000, 16_000]),
  ...atKilobits('ogg-opus', 48_000, [32, 12, 16, 24, 48, 64, 96, 128]),
  ...atKilobits('aac', 22_050, [48, 24, 32, 64, 96, 128]),
];

/** Samples come in a WAV header unless told otherwise, and naming a container or rate for the others is an error. */
export function encodingOf({ format, sampleRate, bitRate }: NativeFormat): Query {
  if (bitRate) return { encoding: format === 'ogg-opus' ? 'opus' : format, bit_rate: bitRate };
  return { encoding: format === 'pcm' ? 'linear16' : format, sample_rate: sampleRate, container: 'none' };
}
