import { classOf, mustBe } from './arguments.ts';
import type { CallOptions, Closable, Source } from './types.ts';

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

/** A whole text or recording counts as a source of one item. */
export function checkSource(source: unknown, argument: string): Source<unknown> {
  const isWhole = ['String', 'ArrayBuffer', 'Blob', 'File'].includes(classOf(source)) || ArrayBuffer.isView(source);
  if (isWhole) return [source];
  if (isSource(source)) return source;
  throw mustBe(argument, 'an iterable or an async iterable', source);
}

function isSource(value: unknown): value is Source<unknown> {
  return typeof value === 'object' && value !== null && (Symbol.asyncIterator in value || Symbol.iterator in value);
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

/** Feeds the source to the stream while handing out what comes of it. Leaving the loop closes both. */
export async function* pump<Output>(
  stream: Duplex<Output>,
  source: Source<unknown>,
  signal: AbortSignal | undefined,
  pollMs: number,
): AsyncGenerator<Output, void, undefined> {
  const [sent, received] = [new Notice(), new Notice()];
  const items = Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  const state: { isFinished: boolean; isStopped: boolean; failure?: { thrown: unknown } } = {
    isFinished: false,
    isStopped: false,
  };

  async function feed(): Promise<void> {
    for (let next = await items.next(); !state.isStopped; next = await items.next()) {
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
    // Not awaited: a source that is waiting for its next item ends only when that comes.
    if (!state.isStopped && !state.isFinished) void (async () => items.return?.())().catch(() => undefined);
    state.isStopped = true;
    sent.give();
    const closing = stream.close();
    received.give();
    return closing;
  }

  const onAbort = (): void => void stop().catch(() => undefined);
  signal?.addEventListener('abort', onAbort);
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
    signal?.removeEventListener('abort', onAbort);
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
