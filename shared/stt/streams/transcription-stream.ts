import type * as Wit from 'golem:stt/transcription@1.0.0';
import { Failure } from '../../errors/failure.ts';
import type { Implementation } from '../../runtime/exports.ts';
import type { SttContext } from '../context.ts';
import { LIMITS } from '../limits.ts';
import type { Recognition } from '../provider.ts';
import { Session } from '../recognition/session.ts';
import { type Presenter, presenter } from '../transcript/alternatives.ts';
import type { Holder, OpenStreams } from './open-streams.ts';
import { type PlacedInput, StreamInput } from './stream-input.ts';

export async function openStream(
  context: SttContext,
  streams: OpenStreams,
  config: Wit.AudioConfig,
  options: Wit.TranscribeOptions,
): Promise<TranscriptionStream> {
  const input = new StreamInput(config);
  const session = new Session(context, 'golem:stt/transcription::transcription-stream', options);
  await session.prepare();
  const stream = new TranscriptionStream(context, streams, { input, session, present: presenter(options) });
  await streams.touch(stream);
  return stream;
}

interface StreamState {
  /** Absent after `finish`. */
  input: StreamInput | undefined;
  readonly session: Session;
  readonly present: Presenter;
}

/** All its state follows from the chunks and the recorded results, so a replay rebuilds it. */
export class TranscriptionStream implements Implementation<Wit.TranscriptionStream>, Holder {
  readonly #context: SttContext;
  readonly #streams: OpenStreams;
  /** Once the stream is closed, the reason why. */
  #state: StreamState | string;
  /** Taken from the queue to make room, and not yet read. A failure stands for the utterance that it cost. */
  #unread: (Wit.TranscriptAlternative | Failure)[] = [];
  /** The sizes of the latest audio in the queue. */
  #queuedBytes: number[] = [];

  constructor(context: SttContext, streams: OpenStreams, openState: StreamState) {
    this.#context = context;
    this.#streams = streams;
    this.#state = openState;
  }

  get heldBytes(): number {
    if (typeof this.#state === 'string') return 0;
    const pending = this.#state.session.queue?.size ?? 0;
    const queued = pending === 0 ? [] : this.#queuedBytes.slice(-pending);
    return queued.reduce((sum, bytes) => sum + bytes, this.#state.input?.heldBytes ?? 0);
  }

  sendAudio(chunk: Uint8Array): Promise<void> {
    return this.#context.call(async () => {
      const openState = this.#openState();
      if (!openState.input) throw new Failure('invalid-input', 'the stream is finished, and takes no more audio');
      if (this.#unread.length >= LIMITS.unreadResults) {
        throw new Failure('invalid-input', `${LIMITS.unreadResults} results are unread; receive them, then send again`);
      }
      await this.#enqueue(openState, openState.input.push(chunk));
      await this.#streams.touch(this);
      this.#openState();
    });
  }

  finish(): Promise<void> {
    return this.#context.call(async () => {
      const openState = this.#openState();
      const { input } = openState;
      openState.input = undefined;
      if (input) await this.#enqueue(openState, input.finish());
    });
  }

  receiveAlternative(): Promise<Wit.TranscriptAlternative | undefined> {
    return this.#context.call(async () => {
      const openState = this.#openState();
      const { input, session } = openState;
      while (this.#unread.length === 0 && session.queue?.size) {
        if (!(await this.#collect(openState, input ? session.queue.poll() : session.queue.take()))) break;
      }
      if (input || session.queue?.size) {
        await this.#streams.touch(this);
      } else {
        this.#streams.forget(this);
        await session.end();
      }
      const next = this.#unread.shift();
      if (next instanceof Failure) throw next;
      return next;
    });
  }

  close(): Promise<void> {
    return this.#context.call(() => this.abandon('the stream is closed'));
  }

  async abandon(reason: string): Promise<void> {
    const state = this.#state;
    if (typeof state === 'string') return;
    this.#state = reason;
    this.#unread = [];
    this.#streams.forget(this);
    await state.session.end();
  }

  #openState(): StreamState {
    if (typeof this.#state === 'string') throw new Failure('invalid-input', this.#state);
    return this.#state;
  }

  async #enqueue(openState: StreamState, inputs: Iterable<PlacedInput>): Promise<void> {
    try {
      for (const { input, start } of inputs) {
        const queue = await openState.session.add(input, start);
        this.#queuedBytes = [...this.#queuedBytes.slice(-LIMITS.pendingUtterances), input.bytes.length];
        while (openState.input && queue.size > LIMITS.pendingUtterances) await this.#collect(openState, queue.take());
      }
    } catch (thrown) {
      // The rest of the chunk is lost, so later audio would get the wrong times. What came before can still be read.
      if (thrown instanceof Failure) await this.#breakOff(openState);
      throw thrown;
    }
    await openState.session.queue?.advance();
  }

  async #breakOff(openState: StreamState): Promise<void> {
    const { input } = openState;
    openState.input = undefined;
    if (!input) return;
    await this.#enqueue(openState, input.finish()).catch((thrown: unknown) => {
      if (!(thrown instanceof Failure)) throw thrown;
    });
  }

  /** Keeps the outcome for the reader, unless nothing was said. False if there is no outcome yet. */
  async #collect({ present }: StreamState, outcome: Promise<Recognition | undefined>): Promise<boolean> {
    try {
      const recognition = await outcome;
      const best = recognition?.alternatives[0];
      if (best?.text.trim()) this.#unread.push(present(best));
      return recognition !== undefined;
    } catch (thrown) {
      if (!(thrown instanceof Failure)) throw thrown;
      this.#unread.push(thrown);
      return true;
    }
  }
}
