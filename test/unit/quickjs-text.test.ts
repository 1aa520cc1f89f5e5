import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as ours from '../../shared/host/quickjs/text.ts';

// The engine has these, and Node 20 does not.
Object.assign(Uint8Array, { fromBase64: (text) => new Uint8Array(Buffer.from(text, 'base64')) });
Object.assign(Uint8Array.prototype, {
  toBase64() {
    return Buffer.from(this).toString('base64');
  },
});

const RUNS = { seed: 10, numRuns: 2000 };

describe("the small engine's UTF-8", () => {
  it('encodes as Node does, lone surrogates included', () => {
    const text = fc
      .array(fc.oneof(fc.string({ unit: 'binary', maxLength: 3 }), fc.constantFrom('\ud800', '\udc00')))
      .map((parts) => parts.join(''));
    fc.assert(
      fc.property(
        text,
        (given) => void expect(new ours.TextEncoder().encode(given)).toEqual(new TextEncoder().encode(given)),
      ),
      RUNS,
    );
  });

  it('finds one character that is not ASCII at any place in a long text, however its bytes are aligned', () => {
    for (let at = 0; at < 40; at++) {
      const text = `${'a'.repeat(at)}é${'b'.repeat(39 - at)}`;
      const bytes = new TextEncoder().encode(text);
      expect(new ours.TextEncoder().encode(text)).toEqual(bytes);
      expect(new ours.TextEncoder().encodeInto(text, new Uint8Array(text.length)).read).toBeLessThan(text.length);
      expect(new ours.TextDecoder().decode(Uint8Array.of(0, ...bytes).subarray(1))).toBe(text);
    }
  });

  it('decodes as Node does, damage included', () => {
    const edges = fc.constantFrom(
      0x41,
      0x80,
      0x8f,
      0x90,
      0x9f,
      0xa0,
      0xbb,
      0xbf,
      0xc1,
      0xc2,
      0xe0,
      0xed,
      0xef,
      0xf0,
      0xf4,
      0xf5,
    );
    const bytes = fc.array(edges).map((list) => Uint8Array.from(list));
    fc.assert(
      fc.property(
        bytes,
        (given) => void expect(new ours.TextDecoder().decode(given)).toBe(new TextDecoder().decode(given)),
      ),
      RUNS,
    );
  });
});
