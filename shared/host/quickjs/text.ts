// The libraries for this loop over every byte. These go through the engine's own converters, by way of a string with
// one character for each byte, which is several times faster.

const NOT_ASCII = /[^\0-\x7f]/;
// The first group is a run of whole characters; the rest is the longest start of one, or a stray byte.
const CHARACTERS_OR_DAMAGE =
  /((?:[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}){1,1000})|\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]?|[\x80-\xff]/g;

export class TextEncoder {
  encode(text = ''): Uint8Array {
    return Uint8Array.fromBase64(btoa(NOT_ASCII.test(text) ? unescape(encodeURIComponent(text.toWellFormed())) : text));
  }

  /** The target must have room. */
  encodeInto(text: string, target: Uint8Array): { read: number; written: number } {
    const bytes = this.encode(text);
    target.set(bytes);
    return { read: text.length, written: bytes.length };
  }
}

/** UTF-8 only, and not in pieces. */
export class TextDecoder {
  readonly #keepsMark: boolean;

  constructor(_encoding?: string, options?: { ignoreBOM?: boolean }) {
    this.#keepsMark = options?.ignoreBOM ?? false;
  }

  decode(input: ArrayBuffer | ArrayBufferView = new ArrayBuffer(0)): string {
    const bytes = ArrayBuffer.isView(input)
      ? new Uint8Array(input.buffer, input.byteOffset, input.byteLength)
      : new Uint8Array(input);
    const text = atob(bytes.toBase64()).replace(CHARACTERS_OR_DAMAGE, (_match, whole?: string) =>
      whole ? decodeURIComponent(escape(whole)) : '\ufffd',
    );
    return this.#keepsMark ? text : text.replace(/^\ufeff/, '');
  }
}
