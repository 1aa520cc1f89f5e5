export type Law = 'mulaw' | 'alaw';

export const G711_SILENCE: Readonly<Record<Law, number>> = { mulaw: 0xff, alaw: 0xd5 };

/** Both laws use at most the top 14 bits of a sample. */
const LEVELS = 1 << 14;
const tables: Partial<Record<Law, Uint8Array>> = {};

export function encodeG711(samples: Int16Array, law: Law): Uint8Array {
  const encode = law === 'mulaw' ? toMulaw : toAlaw;
  tables[law] ??= Uint8Array.from({ length: LEVELS }, (_, index) => encode(index - LEVELS / 2));
  const table = tables[law];
  const bytes = new Uint8Array(samples.length);
  for (let index = 0, count = samples.length; index < count; index++) {
    bytes[index] = table[((samples[index] ?? 0) >> 2) + LEVELS / 2] ?? 0;
  }
  return bytes;
}

function toMulaw(level: number): number {
  const biased = Math.min(Math.abs(level) + 33, 0x1fff);
  const segment = 26 - Math.clz32(biased);
  return ((segment << 4) | ((biased >> (segment + 1)) & 0xf)) ^ (level < 0 ? 0x7f : 0xff);
}

function toAlaw(level: number): number {
  const magnitude = (level < 0 ? ~level : level) >> 1;
  const segment = Math.max(0, 27 - Math.clz32(magnitude));
  return ((segment << 4) | ((magnitude >> Math.max(1, segment)) & 0xf)) ^ (level < 0 ? 0x55 : 0xd5);
}
