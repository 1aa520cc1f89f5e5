// The components' engines have these as methods of `Uint8Array`. Node 20 has `Buffer` in their place, and a library
// must not add to its caller's prototypes.

export type Alphabet = 'base64' | 'base64url';

const IS_BUILT_IN = 'fromBase64' in Uint8Array;

function asBuffer({ buffer, byteOffset, length }: Uint8Array): { toString(encoding: Alphabet | 'hex'): string } {
  return globalThis.Buffer.from(buffer, byteOffset, length);
}

/** `base64url` has no padding. */
export function toBase64(bytes: Uint8Array, alphabet: Alphabet = 'base64'): string {
  if (IS_BUILT_IN) return bytes.toBase64({ alphabet, omitPadding: alphabet === 'base64url' });
  return asBuffer(bytes).toString(alphabet);
}

/** Throws a `SyntaxError` for anything else. */
export function fromBase64(text: string, alphabet: Alphabet = 'base64'): Uint8Array<ArrayBuffer> {
  if (IS_BUILT_IN) return Uint8Array.fromBase64(text, { alphabet });
  const bytes = globalThis.Buffer.from(text, 'base64');
  // `Buffer` passes over what it cannot read. Text that encodes back to itself needs no slower check.
  if (bytes.toString(alphabet) !== text) {
    const digits = text.replace(/[\t\n\f\r ]/g, '').replace(/={1,2}$/, '');
    const foreign = alphabet === 'base64url' ? /[^\w-]/ : /[^A-Za-z\d+/]/;
    if (foreign.test(digits) || digits.length % 4 === 1) throw new SyntaxError('invalid base64');
  }
  return new Uint8Array(bytes);
}

export function toHex(bytes: Uint8Array): string {
  return IS_BUILT_IN ? bytes.toHex() : asBuffer(bytes).toString('hex');
}

/** Throws a `SyntaxError` for anything else. */
export function fromHex(text: string): Uint8Array<ArrayBuffer> {
  if (IS_BUILT_IN) return Uint8Array.fromHex(text);
  if (/[^\da-f]/i.test(text) || text.length % 2 === 1) throw new SyntaxError('invalid hex');
  return new Uint8Array(globalThis.Buffer.from(text, 'hex'));
}
