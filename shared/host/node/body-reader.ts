import type { Readable } from 'node:stream';
import { bytesOf } from '../../bytes/bytes.ts';
import type { Failure } from '../../errors/failure.ts';

const MOST_HELD_BYTES = 1024 * 1024;

/** A reply's body, one read at a time. A stream's own iterator costs more than the rest of a small request. */
export class BodyReader {
  readonly #stream: Readable;
  readonly #onActivity: () => void;
  readonly #parts: Uint8Array[] = [];
  #heldBytes = 0;
  #ended = false;
  #failure: Failure | undefined;
  #wake: (() => void) | undefined;

  constructor(stream: Readable, onActivity: () => void) {
    this.#stream = stream;
    this.#onActivity = onActivity;
    stream.on('data', (part: Uint8Array) => {
      this.#parts.push(bytesOf(part));
      this.#heldBytes += part.length;
      if (this.#heldBytes > MOST_HELD_BYTES) stream.pause();
      this.#wake?.();
    });
    stream.on('end', () => {
      this.#ended = true;
      this.#wake?.();
    });
  }

  /** Whether a read is waiting for the other side. */
  get isWaiting(): boolean {
    return this.#wake !== undefined;
  }

  fail(failure: Failure): void {
    this.#failure = failure;
    this.#wake?.();
  }

  /** What arrived before a failure is handed out first. */
  async read(): Promise<Uint8Array | undefined> {
    if (this.#parts.length === 0 && !this.#ended && !this.#failure) {
      this.#onActivity();
      this.#stream.resume();
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
      this.#wake = undefined;
    }
    const part = this.#parts.shift();
    if (!part && this.#failure) throw this.#failure;
    this.#heldBytes -= part?.length ?? 0;
    return part;
  }
}
