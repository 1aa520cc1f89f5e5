import { hmac } from '@noble/hashes/hmac.js';
import { md5, sha1 } from '@noble/hashes/legacy.js';
import { sha256 } from '@noble/hashes/sha2.js';

type Data = ArrayBuffer | ArrayBufferView;
type Key = ReturnType<typeof hmac.create>;

const DIGESTS: Readonly<Record<string, (data: Uint8Array) => Uint8Array>> = {
  'SHA-256': sha256,
  'SHA-1': sha1,
  MD5: md5,
};

function viewOf(data: Data): Uint8Array {
  return ArrayBuffer.isView(data)
    ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
    : new Uint8Array(data);
}

/** As much of `crypto.subtle` as we use: digests, and HMAC with SHA-256. */
export const subtle = {
  async digest(algorithm: string | { name: string }, data: Data): Promise<ArrayBuffer> {
    const name = typeof algorithm === 'string' ? algorithm : algorithm.name;
    const digest = DIGESTS[name.toUpperCase()];
    if (!digest) throw new TypeError(`there is no digest ${name}`);
    return digest(viewOf(data)).slice().buffer;
  },
  /** A key is the hash's state after its padding, which halves the work of each short message. */
  async importKey(_format: 'raw', data: Data): Promise<Key> {
    return hmac.create(sha256, viewOf(data));
  },
  async sign(_algorithm: unknown, key: Key, data: Data): Promise<ArrayBuffer> {
    return key.clone().update(viewOf(data)).digest().slice().buffer;
  },
};
