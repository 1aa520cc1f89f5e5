// As much of WebAssembly's binary format as it takes to replace a section.

export interface Section {
  readonly id: number;
  readonly content: Uint8Array;
}

const PREAMBLE_BYTES = 8;

export class Reader {
  readonly #bytes: Uint8Array;
  #at = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  get atEnd(): boolean {
    return this.#at >= this.#bytes.length;
  }

  take(length: number): Uint8Array {
    this.#at += length;
    if (this.#at > this.#bytes.length) throw new RangeError('the WebAssembly file ends too soon');
    return this.#bytes.subarray(this.#at - length, this.#at);
  }

  /** LEB128, not negative. */
  number(): number {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const [byte = 0] = this.take(1);
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }
}

/** Keeps the last byte's sign bit clear, so that it reads the same whether signed or not. */
export function leb128(value: number): number[] {
  return value < 64 ? [value] : [(value & 127) | 128, ...leb128(value >>> 7)];
}

export function isComponent(binary: Uint8Array): boolean {
  return binary[6] === 1;
}

/** A module or component, with its sections edited. */
export function withSections(binary: Uint8Array, edit: (sections: Section[]) => Section[]): Uint8Array {
  const reader = new Reader(binary);
  const preamble = reader.take(PREAMBLE_BYTES);
  const sections: Section[] = [];
  while (!reader.atEnd) sections.push({ id: reader.number(), content: reader.take(reader.number()) });
  const parts = edit(sections).flatMap(({ id, content }) => [Uint8Array.of(id, ...leb128(content.length)), content]);
  return Buffer.concat([preamble, ...parts]);
}
