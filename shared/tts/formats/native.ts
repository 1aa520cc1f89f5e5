import type { AudioFormat } from 'golem:tts/types@1.0.0';

/** An output that the vendor produces itself, in mono. Samples may come bare or inside a WAV header. */
export interface NativeFormat {
  readonly format: Exclude<AudioFormat, 'wav' | 'flac'>;
  readonly sampleRate: number;
  readonly bitRate?: number | undefined;
}

export function atRates(format: NativeFormat['format'], rates: readonly number[], kilobits?: number): NativeFormat[] {
  return rates.map((sampleRate) => ({ format, sampleRate, bitRate: kilobits && kilobits * 1000 }));
}

export function atKilobits(
  format: NativeFormat['format'],
  sampleRate: number,
  rates: readonly number[],
): NativeFormat[] {
  return rates.flatMap((kilobits) => atRates(format, [sampleRate], kilobits));
}
