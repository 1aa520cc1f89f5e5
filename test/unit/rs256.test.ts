import { generateKeyPairSync, randomBytes, sign } from 'node:crypto';
import { expect, it } from 'vitest';
import { signRs256 } from '../../shared/auth/rs256.ts';
import { toHex } from '../../shared/bytes/encoding.ts';

const derOf = ({ privateKey }) => privateKey.export({ type: 'pkcs8', format: 'der' });

it.each([1024, 2048])('signs as OpenSSL does, with a key of %i bits', async (modulusLength) => {
  const keys = generateKeyPairSync('rsa', { modulusLength });
  for (let length = 0; length < 10; length++) {
    const data = Buffer.alloc(length, 'a');
    const signature = await signRs256(derOf(keys), data, randomBytes);
    expect(toHex(signature)).toBe(sign('sha256', data, keys.privateKey).toString('hex'));
  }
});

it('refuses a key that is cut, damaged or of another kind', async () => {
  const der = derOf(generateKeyPairSync('rsa', { modulusLength: 1024 }));
  const damaged = Buffer.from(der);
  damaged[der.length - 100] ^= 1;
  for (const key of [der.subarray(0, 300), damaged, derOf(generateKeyPairSync('ed25519'))]) {
    await expect(signRs256(key, Buffer.from('a'), randomBytes)).rejects.toThrow(/RSA key/);
  }
});
