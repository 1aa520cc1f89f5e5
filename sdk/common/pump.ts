import type { Backend } from './backend.ts';
import { onAbort } from './signals.ts';
import type { SourceReader } from './source.ts';
import type { CallOptions, Closable } from './types.ts';

/** A stream that is written to and read from at the same time. */
export interface Duplex<Output> extends Closable {
  send(item: unknown, options: CallOptions): Promise<void>;
  finish(options: CallOptions): Promise<void>;
  /** Before `finish` it hardly waits. After, it gives `undefined` only at the end. */
  receive(options: CallOptions): Promise<Output | undefined>;
  /** Whether nothing can come until more is sent. A stream that cannot tell is asked again and again. */
  isIdle?(): Promise<boolean>;
  /** Whether sending should wait until more has been received. */
  isFull?(): Promise<boolean>;
}

/** Something that one side waits for, and the other announces. */
class Notice {
  count = 0;
  #wake: (() => void) | undefined;

  give(): void {
    this.count++;
    this.#wake?.();
  }

  /** Ends at once if there has been a notice since `seen`. */
  async after(seen: number): Promise<void> {
    if (this.count !== seen) return;
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
    });
  }
}

interface Pumping {
  readonly backend: Backend<unknown>;
  readonly signal: AbortSignal | undefined;
  readonly pollMs: number;
}

/** Feeds the source to the stream while handing out what comes of it. Leaving the loop closes both. */
export async function* pump<Output>(
  opening: Promise<Duplex<Output>>,
  source: SourceReader,
  { backend, signal, pollMs }: Pumping,
): AsyncGenerator<Output, void, undefined> {
  // Not awaited: a source may take its time.
  const cancelSource = (): void => void source.cancel().catch(() => undefined);
  const stream = await opening.catch((thrown: unknown) => {
    cancelSource();
    throw thrown;
  });
  const [sent, received] = [new Notice(), new Notice()];

  const state: { isFinished: boolean; isStopped: boolean; failure?: { thrown: unknown } } = {
    isFinished: false,
    isStopped: false,
  };

  async function feed(): Promise<void> {
    for (let next = await source.next(); !state.isStopped; next = await source.next()) {
      if (next.done) {
        await stream.finish({ signal });
        state.isFinished = true;
        return;
      }
      await stream.send(next.value, { signal });
      sent.give();
      for (let seen = received.count; await stream.isFull?.(); seen = received.count) await received.after(seen);
      if (state.isStopped) return;
    }
  }

  function stop(): Promise<void> {
    if (!state.isStopped && !state.isFinished) cancelSource();
    state.isStopped = true;
    sent.give();
    const closing = stream.close();
    received.give();
    return closing;
  }

  const listeners = [onAbort(signal, () => void stop().catch(() => undefined)), backend.onClose(stop)];
  const feeding = feed().catch((thrown: unknown) => {
    state.failure = { thrown };
  });
  void feeding.then(() => sent.give());

  try {
    for (;;) {
      const [seen, wasFinished] = [sent.count, state.isFinished];
      const output = await stream.receive({ signal });
      received.give();
      if (output !== undefined) yield output;
      else if (state.failure) throw state.failure.thrown;
      else if (wasFinished) return;
      else if (await stream.isIdle?.()) await sent.after(seen);
      else if (await isStalled(sent, seen)) await pause(pollMs);
    }
  } finally {
    for (const unlisten of listeners) unlisten();
    await stop();
  }
}

const TURNS_OF_A_SEND = 100;

/** A source that needs no waiting, such as an array, then needs no timer either. A component may have none. */
async function isStalled(sent: Notice, seen: number): Promise<boolean> {
  for (let turn = 0; turn < TURNS_OF_A_SEND && sent.count === seen; turn++) await undefined;
  return sent.count === seen;
}

function pause(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
