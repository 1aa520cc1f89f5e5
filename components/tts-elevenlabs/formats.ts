import { atKilobits, atRates, type NativeFormat } from '../../shared/tts/formats/native.ts';

export const FORMATS: readonly NativeFormat[] = [
  ...atKilobits('mp3', 44_100, [128, 32, 64, 96, 192]),
  ...atKilobits('mp3', 22_050, [32]),
  ...atKilobits('mp3', 24_000, [48]),
  ...atRates('pcm', [24_000, 8000, 16_000, 22_050, 32_000, 44_100, 48_000]),
  ...atKilobits('ogg-opus', 48_000, [64, 32, 96, 128, 192]),
  ...atRates('mulaw', [8000]),
  ...atRates('alaw', [8000]),
];

const CODECS: Partial<Record<NativeFormat['format'], string>> = { 'ogg-opus': 'opus', mulaw: 'ulaw' };

export function outputFormat({ format, sampleRate, bitRate }: NativeFormat): string {
  return [CODECS[format] ?? format, sampleRate, ...(bitRate ? [bitRate / 1000] : [])].join('_');
}
