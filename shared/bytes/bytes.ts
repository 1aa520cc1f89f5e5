const encoder = new TextEncoder();
// A leading byte-order mark is part of the text; those who read files strip it themselves.
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

const LONG_TEXT = 4096;

export function utf8(text: string): Uint8Array<ArrayBuffer> {
  if (text.length < LONG_TEXT) return encoder.encode(text);
  // Long text is mostly JSON or base64. If it is ASCII it fits this, which is five times as fast as being measured first.
  const bytes = new Uint8Array(text.length);
  return encoder.encodeInto(text, bytes).read === text.length ? bytes : encoder.encode(text);
}

/** Broken sequences become U+FFFD. */
export function fromUtf8(bytes: Uint8Array): string {
  return decoder.decode(bytes);
}

export function totalLength(parts: readonly Uint8Array[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}

/** A single part is returned as it is, not copied. */
export function concat(parts: readonly Uint8Array[]): Uint8Array {
  if (parts.length === 1 && parts[0]) return parts[0];
  const joined = new Uint8Array(totalLength(parts));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

/** The bytes that a view covers, and no more of its buffer. */
export function bytesOf(view: ArrayBufferView): Uint8Array<ArrayBuffer> {
  const { buffer, byteOffset, byteLength } = view;
  if (isUnshared(buffer)) return new Uint8Array(buffer, byteOffset, byteLength);
  return new Uint8Array(buffer, byteOffset, byteLength).slice();
}

// What the bindings make belongs to another realm, where `instanceof` fails.
function isUnshared(buffer: ArrayBufferLike): buffer is ArrayBuffer {
  return buffer[Symbol.toStringTag] === 'ArrayBuffer';
}

export async function sha256(data: ArrayBufferView): Promise<Uint8Array> {
  return new Uint8Array(await crypto.subtle.digest('SHA-256', bytesOf(data)));
}
