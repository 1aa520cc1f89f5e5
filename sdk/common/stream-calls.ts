import { type InTurn, takingTurns } from '../../shared/runtime/turns.ts';
import { signalIn } from './arguments.ts';
import { toBytes } from './audio.ts';
import { type Backend, type Channel, closable, drop } from './backend.ts';
import { type ErrorCode, PatchbayError } from './error.ts';
import type { Closable } from './types.ts';

export interface StreamHandle {
  close(): Promise<void> | void;
}

export type Line<Handle> = <T>(signal: AbortSignal | undefined, work: (handle: Handle) => Promise<T> | T) => Promise<T>;

/** The calls on one of a provider's streams, which takes them one at a time. */
export class StreamCalls<Handle extends StreamHandle> {
  readonly closer: Closable;
  isClosed = false;
  readonly #channel: Channel<unknown>;
  readonly #handle: Handle;
  readonly #code: ErrorCode;
  readonly #lines: InTurn[] = [];

  constructor(channel: Channel<unknown>, handle: Handle, codeWhenClosed: ErrorCode) {
    this.#channel = channel;
    this.#handle = handle;
    this.#code = codeWhenClosed;
    this.closer = closable(() => this.#close());
  }

  /** Calls that go through one line never overlap. */
  line(): Line<Handle> {
    const inTurn = takingTurns();
    this.#lines.push(inTurn);
    return (signal, work) =>
      this.#channel.run(signal, () =>
        inTurn(() => {
          if (this.isClosed) throw new PatchbayError(this.#code, 'the stream is closed');
          if (signal?.aborted) throw signal.reason;
          return work(this.#handle);
        }),
      );
  }

  async #close(): Promise<void> {
    this.isClosed = true;
    this.#channel.interrupt();
    await Promise.all(this.#lines.map((inTurn) => inTurn(() => undefined)));
    // Not through the channel: this must also work once the client is closed.
    await this.#handle.close();
    drop(this.#handle);
  }
}

const PORTION_BYTES = 256 * 1024;

export async function sendAudio(
  sending: Line<{ sendAudio(bytes: Uint8Array): Promise<void> | void }>,
  audio: unknown,
  options: unknown,
  { breathe }: Backend<unknown>,
): Promise<void> {
  const signal = signalIn(options);
  // Copied at once, since the stream holds on to it, and a microphone fills one buffer again and again.
  const copy = toBytes(audio, 'audio', { copy: true });
  // A fault in it is reported when its turn comes.
  copy.catch(() => undefined);
  await sending(signal, async (stream) => {
    const bytes = await copy;
    await stream.sendAudio(bytes.subarray(0, PORTION_BYTES));
    for (let at = PORTION_BYTES; at < bytes.length && !signal?.aborted; at += PORTION_BYTES) {
      await breathe?.();
      await stream.sendAudio(bytes.subarray(at, at + PORTION_BYTES));
    }
  });
}
