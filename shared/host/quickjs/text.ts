// The libraries for this loop over every byte. These go through the engine's own converters, by way of a string with
// one character for each byte, which is several times faster.

// The first group is a run of whole characters; the rest is the longest start of one, or a stray byte.
const CHARACTERS_OR_DAMAGE =
  /((?:[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}){1,1000})|\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]?|[\x80-\xff]/g;

/** Sixteen bytes at a time, since the engine's regular expressions take several times as long. */
function isAscii(bytes: Uint8Array): boolean {
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : bytes.slice();
  const words = new Int32Array(aligned.buffer, aligned.byteOffset, (aligned.length >> 4) << 2);
  let seen = 0;
  for (let at = 0; at < words.length; at += 4) {
    seen |= (words[at] ?? 0) | (words[at + 1] ?? 0) | (words[at + 2] ?? 0) | (words[at + 3] ?? 0);
  }
  for (let at = words.byteLength; at < bytes.length; at++) seen |= bytes[at] ?? 0;
  return (seen & 0x8080_8080) === 0;
}

function asciiBytes(text: string): Uint8Array | undefined {
  try {
    const bytes = Uint8Array.fromBase64(btoa(text));
    return isAscii(bytes) ? bytes : undefined;
  } catch {
    return undefined;
  }
}

export class TextEncoder {
  encode(text = ''): Uint8Array {
    return asciiBytes(text) ?? Uint8Array.fromBase64(btoa(unescape(encodeURIComponent(text.toWellFormed()))));
  }

  /** Writes all of the text, or none if it does not fit. */
  encodeInto(text: string, target: Uint8Array): { read: number; written: number } {
    const bytes = target.length === text.length ? asciiBytes(text) : this.encode(text);
    if (!bytes || bytes.length > target.length) return { read: 0, written: 0 };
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
    const characters = atob(bytes.toBase64());
    if (isAscii(bytes)) return characters;
    const text = characters.replace(CHARACTERS_OR_DAMAGE, (_match, whole?: string) =>
      whole ? decodeURIComponent(escape(whole)) : '\ufffd',
    );
    return this.#keepsMark ? text : text.replace(/^\ufeff/, '');
  }
}
