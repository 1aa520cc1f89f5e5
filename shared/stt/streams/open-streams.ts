import { LIMITS } from '../limits.ts';

export interface Holder {
  readonly heldBytes: number;
  /** Frees what it holds. Later calls on it fail with this reason. */
  abandon(reason: string): Promise<void>;
}

/** Nothing tells us when a caller drops a stream unclosed, so what all of them hold is bounded instead. */
export class OpenStreams {
  /** In order of last use. */
  readonly #streams = new Set<Holder>();

  /** Notes a use, and closes the streams that have gone unused the longest until the rest are within the limits. */
  async touch(stream: Holder): Promise<void> {
    this.#streams.delete(stream);
    this.#streams.add(stream);
    let bytes = 0;
    for (const { heldBytes } of this.#streams) bytes += heldBytes;
    for (const oldest of this.#streams) {
      const crowded = this.#streams.size > LIMITS.openStreams;
      if (!crowded && bytes <= LIMITS.streamBytes) return;
      // One stream that is over the limit by itself is no reason to close the others.
      const closed = stream.heldBytes > LIMITS.streamBytes ? stream : oldest;
      const limit = crowded ? `${LIMITS.openStreams} open streams` : `${LIMITS.streamBytes} bytes held by streams`;
      bytes -= closed.heldBytes;
      await closed.abandon(`the stream was closed to keep within the limit of ${limit}`);
    }
  }

  forget(stream: Holder): void {
    this.#streams.delete(stream);
  }
}
