import { Buffer } from 'buffer/index.js';
import { fromUtf8, utf8 } from '../../bytes/bytes.ts';

// The `buffer` package converts UTF-8 in JavaScript loops, which take seconds a megabyte in an interpreter.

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
  write(this: Buffer, text: string, ...rest: unknown[]): number {
    const [offset, encoding, ...more] = rest;
    if (typeof offset !== 'number' || !isUtf8(encoding) || more.length > 0) {
      return Reflect.apply(write, this, [text, ...rest]);
    }
    return new TextEncoder().encodeInto(text, view(this, offset)).written;
  },
  toString(this: Buffer, encoding?: string, start?: number, end?: number): string {
    return isUtf8(encoding) ? fromUtf8(view(this, start, end)) : decode.call(this, encoding, start, end);
  },
});

function view(buffer: Buffer, start?: number, end?: number): Uint8Array {
  return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length).subarray(start, end);
}

export { Buffer };
