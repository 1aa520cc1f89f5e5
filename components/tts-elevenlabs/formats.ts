import type { NativeFormat } from '../../shared/tts/provider.ts';

export const FORMATS: readonly NativeFormat[] = [
  ...[128, 32, 64, 96, 192].map((kilobits) => compressed('mp3', 44_100, kilobits)),
  compressed('mp3', 22_050, 32),
  compressed('mp3', 24_000, 48),
  ...[24_000, 8000, 16_000, 22_050, 32_000, 44_100, 48_000].map(
    (sampleRate) => ({ format: 'pcm', sampleRate }) as const,
  ),
  ...[64, 32, 96, 128, 192].map((kilobits) => compressed('ogg-opus', 48_000, kilobits)),
  { format: 'mulaw', sampleRate: 8000 },
  { format: 'alaw', sampleRate: 8000 },
];

function compressed(format: 'mp3' | 'ogg-opus', sampleRate: number, kilobits: number): NativeFormat {
  return { format, sampleRate, bitRate: kilobits * 1000 };
}

const CODECS: Partial<Record<NativeFormat['format'], string>> = { 'ogg-opus': 'opus', mulaw: 'ulaw' };

export function outputFormat({ format, sampleRate, bitRate }: NativeFormat): string {
  return [CODECS[format] ?? format, sampleRate, ...(bitRate ? [bitRate / 1000] : [])].join('_');
}
