import type { Checksum, ChecksumConstructor, SourceData } from '@smithy/types';
import { bytesOf, concat, sha256, utf8 } from '../bytes/bytes.ts';
import type { Host } from '../host/port.ts';
import { perInstance, type StepContext } from '../runtime/step-context.ts';

/** Past this, a digest is left to `crypto.subtle`, which does not hold the thread. */
const MOST_BYTES_AT_ONCE = 1024 * 1024;

/** SHA-256 and its HMAC for the SDK's signer. Its own copies each input, and hashes large ones in JavaScript. */
export const awsSha256: (io: StepContext) => ChecksumConstructor = perInstance(({ host }) => sha256On(host));

function sha256On(host: Host): ChecksumConstructor {
  return class implements Checksum {
    readonly #secret: Uint8Array<ArrayBuffer> | undefined;
    #parts: Uint8Array[] = [];

    constructor(secret?: SourceData) {
      this.#secret = secret === undefined ? undefined : toBytes(secret);
    }

    update(data: SourceData): void {
      this.#parts.push(toBytes(data));
    }

    reset(): void {
      this.#parts = [];
    }

    async digest(): Promise<Uint8Array> {
      const data = bytesOf(concat(this.#parts));
      if (host.sha256 && data.length <= MOST_BYTES_AT_ONCE) return host.sha256(data, this.#secret);
      if (!this.#secret) return sha256(data);
      const key = await crypto.subtle.importKey('raw', this.#secret, { name: 'HMAC', hash: 'SHA-256' }, false, [
        'sign',
      ]);
      return new Uint8Array(await crypto.subtle.sign('HMAC', key, data));
    }
  };
}

function toBytes(data: SourceData): Uint8Array<ArrayBuffer> {
  if (typeof data === 'string') return utf8(data);
  return ArrayBuffer.isView(data) ? bytesOf(data) : new Uint8Array(data);
}
