import { hmac } from '@noble/hashes/hmac.js';
import { md5, sha1 } from '@noble/hashes/legacy.js';
import { sha256 } from '@noble/hashes/sha2.js';

type Data = ArrayBuffer | ArrayBufferView;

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
  async importKey(_format: 'raw', data: Data): Promise<Uint8Array> {
    return viewOf(data).slice();
  },
  async sign(_algorithm: unknown, key: Uint8Array, data: Data): Promise<ArrayBuffer> {
    return hmac(sha256, key, viewOf(data)).slice().buffer;
  },
};
