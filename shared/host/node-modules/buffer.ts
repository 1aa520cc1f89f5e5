import { Buffer } from 'buffer/index.js';
import { fromUtf8, utf8 } from '../../bytes/bytes.ts';

// The `buffer` package converts UTF-8 in JavaScript loops, which take seconds a megabyte in an interpreter.

const encoder = new TextEncoder();
const { byteLength } = Buffer;
const { write, toString: decode } = Buffer.prototype;

function isUtf8(encoding: unknown): boolean {
  return encoding === undefined || encoding === 'utf8' || encoding === 'utf-8';
}

Object.assign(Buffer, {
  byteLength: (text: string, encoding?: string): number =>
    typeof text === 'string' && isUtf8(encoding) ? utf8(text).length : byteLength(text, encoding),
});

Object.assign(Buffer.prototype, {
  write(this: Buffer, text: string, offset?: unknown, encoding?: unknown, last?: unknown): number {
    if (typeof offset !== 'number' || !isUtf8(encoding) || last !== undefined) {
      return Reflect.apply(write, this, [text, offset, encoding, last]);
    }
    return encoder.encodeInto(text, view(this, offset)).written;
  },
  toString(this: Buffer, encoding?: string, start?: number, end?: number): string {
    return isUtf8(encoding) ? fromUtf8(view(this, start, end)) : decode.call(this, encoding, start, end);
  },
});

/** Not `subarray`, which would go through the package's constructor. */
function view({ buffer, byteOffset, length }: Buffer, start = 0, end = length): Uint8Array {
  const from = Math.min(Math.max(0, start), length);
  return new Uint8Array(buffer, byteOffset + from, Math.max(0, Math.min(end, length) - from));
}

export { Buffer };
