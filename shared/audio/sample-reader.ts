import { viewOf } from './reading.ts';
import type { SampleFormat } from './wav.ts';

/** Uncompressed audio with no header: whole frames, with the channels interleaved. */
export interface Samples {
  readonly format: SampleFormat;
  readonly data: Uint8Array;
}

/** Gives the sample at an index, on the scale of 16 bits. */
export type SampleReader = (index: number) => number;

const MULAW = Int16Array.from({ length: 256 }, (_, code) => {
  const bits = ~code;
  const size = ((((bits & 15) << 3) + 132) << ((bits >> 4) & 7)) - 132;
  return bits & 0x80 ? -size : size;
});

const ALAW = Int16Array.from({ length: 256 }, (_, code) => {
  const bits = code ^ 0x55;
  const segment = (bits >> 4) & 7;
  const step = ((bits & 15) << 4) + 8;
  const size = segment === 0 ? step : (step + 256) << (segment - 1);
  return bits & 0x80 ? size : -size;
});

/** Floats may exceed full scale, or not be numbers at all. */
function fromFloat(value: number): number {
  return value >= 1 ? 32_767 : value <= -1 ? -32_768 : Math.floor(value * 32_768) || 0;
}

export function sampleReader({ format: { coding, bitsPerSample }, data }: Samples): SampleReader {
  const view = viewOf(data);
  if (coding === 'mulaw' || coding === 'alaw') {
    const table = coding === 'mulaw' ? MULAW : ALAW;
    return (index) => table[data[index] ?? 0] ?? 0;
  }
  if (coding === 'float' && bitsPerSample === 64) return (index) => fromFloat(view.getFloat64(index * 8, true));
  if (coding === 'float') return (index) => fromFloat(view.getFloat32(index * 4, true));
  if (bitsPerSample === 8) return (index) => ((data[index] ?? 0) - 128) * 256;
  const width = bitsPerSample / 8;
  return (index) => view.getInt16((index + 1) * width - 2, true);
}
