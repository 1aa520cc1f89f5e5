import { Failure } from '../errors/failure.ts';

/** What a file says of itself. The duration is absent when only decoding could tell. */
export interface AudioInfo {
  readonly sampleRate: number;
  readonly channels: number;
  readonly seconds: number | undefined;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function hasTag(bytes: Uint8Array, offset: number, tag: string): boolean {
  for (let index = 0; index < tag.length; index++) if (bytes[offset + index] !== tag.charCodeAt(index)) return false;
  return true;
}

/** The offset past any ID3v2 tags, which may hold cover art, and which taggers also put before FLAC and AAC. */
export function skipId3(bytes: Uint8Array, start = 0): number {
  let offset = start;
  while (hasTag(bytes, offset, 'ID3') && offset + 10 <= bytes.length) {
    const size = bytes.subarray(offset + 6, offset + 10).reduce((sum, byte) => sum * 128 + (byte & 0x7f), 0);
    const hasFooter = ((bytes[offset + 5] ?? 0) & 0x10) !== 0;
    offset += 10 + size + (hasFooter ? 10 : 0);
  }
  return offset;
}

export function invalidAudio(reason: string): Failure {
  return new Failure('invalid-audio', reason);
}
