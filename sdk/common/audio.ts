import { classOf, mustBe } from './arguments.ts';

/** A view of the caller's bytes where it can be, unless a copy is asked for. */
export async function toBytes(audio: unknown, argument: string, { copy = false } = {}): Promise<Uint8Array> {
  if (isFloats(audio)) return toPcm(audio);
  const isView = ArrayBuffer.isView(audio) && ['Uint8Array', 'Int16Array', 'DataView'].includes(classOf(audio));
  const view = isView
    ? new Uint8Array(audio.buffer, audio.byteOffset, audio.byteLength)
    : isArrayBuffer(audio) && new Uint8Array(audio);
  if (view) return copy ? view.slice() : view;
  if (isBlob(audio)) return new Uint8Array(await audio.arrayBuffer());
  throw mustBe(argument, 'audio: a Uint8Array, Int16Array, Float32Array, ArrayBuffer or Blob', audio);
}

function isFloats(value: unknown): value is Float32Array {
  return classOf(value) === 'Float32Array';
}

function isArrayBuffer(value: unknown): value is ArrayBuffer {
  return classOf(value) === 'ArrayBuffer';
}

function isBlob(value: unknown): value is Blob {
  return ['Blob', 'File'].includes(classOf(value));
}

function toPcm(samples: Float32Array): Uint8Array {
  const pcm = new Int16Array(samples.length);
  for (let at = 0; at < pcm.length; at++)
    pcm[at] = Math.max(-32_768, Math.min(32_767, Math.round((samples[at] ?? 0) * 32_768)));
  return new Uint8Array(pcm.buffer);
}

/** Bytes that fill their own buffer, as `Blob`, `Response` and `decodeAudioData` expect. */
export function toOwnBytes(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const { buffer } = bytes;
  return isArrayBuffer(buffer) && buffer.byteLength === bytes.length ? new Uint8Array(buffer) : new Uint8Array(bytes);
}
