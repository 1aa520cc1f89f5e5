import { bytesOf } from '../../shared/bytes/bytes.ts';
import { fromBase64 } from '../../shared/bytes/encoding.ts';

// A `vector` in PostgreSQL's binary format: its dimension in 16 bits, 16 spare bits, and its floats, all big-endian.

/** Turns each 32-bit word round, with no loop: reversing the bytes does that, and reversing the words restores their order. */
function swapWords(bytes: Uint8Array<ArrayBuffer>): void {
  new Uint32Array(bytes.reverse().buffer).reverse();
}

export function toBinary(values: Float32Array): Uint8Array {
  const words = new Uint32Array(1 + values.length);
  words[0] = values.length << 16;
  const bytes = bytesOf(words);
  bytes.set(bytesOf(values), 4);
  swapWords(bytes);
  return bytes;
}

export function fromBinary(base64: string): Float32Array {
  const bytes = fromBase64(base64).slice(4);
  swapWords(bytes);
  return new Float32Array(bytes.buffer);
}
