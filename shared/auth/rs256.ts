import { concat, sha256 } from '../bytes/bytes.ts';
import { fromHex, toHex } from '../bytes/encoding.ts';

// The engine's own RSA asks it for entropy, which our builds cut off, and so traps. This is RFC 8017's
// RSASSA-PKCS1-v1_5 with SHA-256, blinded with the host's randomness since BigInt does not run in constant time.

const SEQUENCE = 0x30;
const INTEGER = 0x02;
const OCTET_STRING = 0x04;
const SHA_256_INFO = '3031300d060960864801650304020105000420';
const KEY_BYTES = { least: 128, most: 1024 };

/** The values inside a DER element, each of which must have the tag that is expected of it. */
function fieldsOf(der: Uint8Array | undefined, tags: readonly number[]): Uint8Array[] {
  let rest = der ?? new Uint8Array(0);
  return tags.map((tag) => {
    const [found, size = 0] = rest;
    const start = size < 0x80 ? 2 : 2 + (size & 0x7f);
    const end = start + (size < 0x80 ? size : rest.subarray(2, start).reduce((sum, byte) => sum * 256 + byte, 0));
    if (found !== tag || end > rest.length) throw new RangeError('not an RSA key in PKCS#8 form');
    const value = rest.subarray(start, end);
    rest = rest.subarray(end);
    return value;
  });
}

function toNumber(bytes: Uint8Array): bigint {
  return BigInt(`0x0${toHex(bytes)}`);
}

function power(base: bigint, exponent: bigint, modulus: bigint): bigint {
  const reduced = base % modulus;
  let result = 1n;
  for (const bit of exponent.toString(2)) {
    result = (result * result) % modulus;
    if (bit === '1') result = (result * reduced) % modulus;
  }
  return result;
}

/** Throws if the key is not a sound RSA key. */
export async function signRs256(
  pkcs8: Uint8Array,
  data: Uint8Array,
  randomBytes: (length: number) => Uint8Array,
): Promise<Uint8Array> {
  const [, , key] = fieldsOf(fieldsOf(pkcs8, [SEQUENCE])[0], [INTEGER, SEQUENCE, OCTET_STRING]);
  const numbers = fieldsOf(fieldsOf(key, [SEQUENCE])[0], Array<number>(9).fill(INTEGER)).map(toNumber);
  const [, n = 0n, e = 0n, , p = 0n, q = 0n, dP = 0n, dQ = 0n, qInverse = 0n] = numbers;
  const size = Math.ceil(n.toString(16).length / 2);
  if (size < KEY_BYTES.least || size > KEY_BYTES.most || p * q !== n || e >= n || dP >= p || dQ >= q) {
    throw new RangeError('the RSA key is unsound');
  }
  const digest = concat([fromHex(`00${SHA_256_INFO}`), await sha256(data)]);
  const message = BigInt(`0x01${toHex(digest).padStart(2 * size - 4, 'f')}`);
  // Adding a random multiple of the group's order changes the exponent's bits, and not the result.
  const half = (d: bigint, prime: bigint): bigint => power(message, d + toNumber(randomBytes(8)) * (prime - 1n), prime);
  const low = half(dQ, q);
  const signature = low + q * (((((half(dP, p) - low) % p) + p) * qInverse) % p);
  // A wrong signature made this way would give the key's factors away.
  if (power(signature, e, n) !== message) throw new RangeError('the RSA key is unsound');
  return fromHex(signature.toString(16).padStart(2 * size, '0'));
}
