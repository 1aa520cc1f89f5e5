import { nfkc } from 'unorm';
import { bytesOf, concat } from '../../bytes/bytes.ts';
import { replace } from '../replace.ts';

// SCRAM normalises the password, which the default engine cannot do.
if (!Object.hasOwn(String.prototype, 'normalize')) {
  replace(String.prototype, {
    normalize(this: string, form: string): string {
      if (form !== 'NFKC') throw new RangeError(`there is no normal form ${form} here`);
      return /^[ -~]*$/.test(this) ? this : nfkc(this);
    },
  });
}

/** The engine has no PBKDF2, so such a key is the password itself. */
interface PasswordKey {
  readonly password: Uint8Array<ArrayBuffer>;
}

const HMAC = { name: 'HMAC', hash: 'SHA-256' };

// Deriving takes a fifth of a second, and gives the same bits each time that a user logs in again.
let lastDerived: { input: string; bits: Uint8Array<ArrayBuffer> } | undefined;

/** PBKDF2 with HMAC-SHA-256, for the single 256-bit block that SCRAM asks for. */
async function deriveBits(
  { salt, iterations }: { salt: Uint8Array; iterations: number },
  { password }: PasswordKey,
): Promise<ArrayBuffer> {
  const input = [password.toHex(), bytesOf(salt).toHex(), iterations].join();
  if (lastDerived?.input !== input) {
    const key = await crypto.subtle.importKey('raw', password, HMAC, false, ['sign']);
    const sum = new Uint32Array(8);
    let block = bytesOf(concat([salt, Uint8Array.of(0, 0, 0, 1)]));
    for (let round = 0; round < iterations; round++) {
      block = new Uint8Array(await crypto.subtle.sign('HMAC', key, block));
      const words = new Uint32Array(block.buffer);
      for (let index = 0; index < sum.length; index++) sum[index] = (sum[index] ?? 0) ^ (words[index] ?? 0);
    }
    lastDerived = { input, bits: bytesOf(sum) };
  }
  return lastDerived.bits.slice().buffer;
}

type Bytes = Uint8Array<ArrayBuffer>;

export const webcrypto = {
  getRandomValues: (view: Bytes): Bytes => crypto.getRandomValues(view),
  subtle: {
    deriveBits,
    digest: (algorithm: string, data: Bytes): Promise<ArrayBuffer> => crypto.subtle.digest(algorithm, data),
    sign: (algorithm: string, key: CryptoKey, data: Bytes): Promise<ArrayBuffer> =>
      crypto.subtle.sign(algorithm, key, data),
    importKey: async (format: 'raw', data: Bytes, algorithm: unknown): Promise<CryptoKey | PasswordKey> =>
      algorithm === 'PBKDF2' ? { password: data } : crypto.subtle.importKey(format, data, HMAC, false, ['sign']),
  },
};
