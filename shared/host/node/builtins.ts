import { Buffer } from 'node:buffer';

// The components' engine has these; Node 20 does not.

function supply(owner: object, methods: Record<string, unknown>): void {
  for (const [name, value] of Object.entries(methods)) {
    if (!(name in owner)) Object.defineProperty(owner, name, { value, writable: true, configurable: true });
  }
}

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

interface Base64Options {
  readonly alphabet?: 'base64' | 'base64url';
  readonly omitPadding?: boolean;
}

supply(Uint8Array, {
  fromBase64(text: string, { alphabet }: Base64Options = {}): Uint8Array {
    const digits = text.replace(/[\t\n\f\r ]/g, '').replace(/={1,2}$/, '');
    const foreign = alphabet === 'base64url' ? /[^\w-]/ : /[^A-Za-z\d+/]/;
    if (foreign.test(digits) || digits.length % 4 === 1) throw new SyntaxError('invalid base64');
    return new Uint8Array(Buffer.from(digits, 'base64'));
  },
  fromHex(text: string): Uint8Array {
    if (/[^\da-f]/i.test(text) || text.length % 2 === 1) throw new SyntaxError('invalid hex');
    return new Uint8Array(Buffer.from(text, 'hex'));
  },
});

supply(Uint8Array.prototype, {
  toBase64(this: Uint8Array, { alphabet, omitPadding }: Base64Options = {}): string {
    const text = asBuffer(this).toString('base64');
    const spelled = alphabet === 'base64url' ? text.replaceAll('+', '-').replaceAll('/', '_') : text;
    return omitPadding ? spelled.replace(/=+$/, '') : spelled;
  },
  toHex(this: Uint8Array): string {
    return asBuffer(this).toString('hex');
  },
});

supply(Math, {
  f16round(value: number): number {
    const size = Math.abs(value);
    if (size >= 65_520) return value * Number.POSITIVE_INFINITY;
    // Adding a number this much larger pushes out the bits below half precision, with ties going to even.
    const shift = 2 ** (Math.max(-14, Math.floor(Math.log2(size))) + 42);
    return Math.sign(value) * (size + shift - shift);
  },
});
