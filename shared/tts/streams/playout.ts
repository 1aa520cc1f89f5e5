import type { StreamStatus } from 'golem:tts/streaming@1.0.0';
import type { AudioChunk } from 'golem:tts/types@1.0.0';
import { concat } from '../../bytes/bytes.ts';
import type { Durable } from '../../durability/durable.ts';
import { Pipeline } from '../../durability/pipeline.ts';
import { Failure } from '../../errors/failure.ts';
import type { Manner } from '../manner.ts';
import type { Abandonable, OpenResources } from '../open-resources.ts';
import { Recording } from '../recording.ts';
import { logWarnings, type Take } from '../speak.ts';
import { Arrivals, type Cue } from './cue.ts';

/** How long a call waits while more input may come. Where each empty answer is a journal entry, it waits longer. */
const PATIENCE_MS = { portable: 10, durable: 50 };
const LONG_WAIT_MS = 5000;

/** The receiving half of a stream: requests run ahead, and their audio comes out in order as one playable whole. */
export class Playout implements Abandonable {
  backlog = 0;
  /** Frees the input that the stream holds. */
  onStop: (() => void) | undefined;
  readonly #durable: Durable;
  readonly #open: OpenResources;
  readonly #pipeline: Pipeline<Take[]>;
  readonly #recording: Recording;
  readonly #timed: boolean;
  readonly #queue: { cue: Cue; arrivals: Arrivals; begun: boolean }[] = [];
  readonly #warned = new Set<string>();
  #phase: 'open' | 'draining' | 'finished' | 'closed' = 'open';
  #failure: Failure | undefined;
  #pauseAtEnd = 0;
  #chunks = 0;
  #seconds = 0;

  constructor(durable: Durable, open: OpenResources, manner: Manner, timed: boolean) {
    this.#durable = durable;
    this.#open = open;
    this.#pipeline = new Pipeline(durable);
    this.#recording = new Recording(manner);
    this.#timed = timed;
  }

  get status(): StreamStatus {
    if (this.#phase === 'closed' || this.#phase === 'finished') return this.#phase;
    if (this.#failure) return 'error';
    return this.#phase === 'draining' || this.#queue.length > 0 ? 'processing' : 'ready';
  }

  /** Whether input is still taken. Throws if the stream has failed or is closed. */
  get isOpen(): boolean {
    if (this.#phase === 'closed') throw new Failure('failed', 'the stream is closed');
    if (this.#failure) throw this.#failure;
    this.#open.touch(this);
    return this.#phase === 'open';
  }

  checkOpen(): void {
    if (!this.isOpen) throw new Failure('failed', 'the stream is finished, and takes no more input');
  }

  async add(cues: readonly Cue[], warnings: readonly string[]): Promise<void> {
    const unlogged = [...this.#recording.warnings, ...warnings].filter((warning) => !this.#warned.has(warning));
    for (const cue of cues) {
      for (const warning of unlogged) this.#warned.add(warning);
      const arrivals = new Arrivals();
      this.#queue.push({ cue, arrivals, begun: false });
      this.backlog += cue.weight;
      this.#pipeline.add(cue.step, (live) => {
        logWarnings(live, unlogged.splice(0));
        return arrivals.follow(cue.work(live, this.#durable.replays ? undefined : arrivals));
      });
    }
    await this.#pipeline.advance();
  }

  finish(pauseAtEnd: number): void {
    this.#phase = 'draining';
    this.#pauseAtEnd = pauseAtEnd;
  }

  /** While input may still come it hardly waits. After `finish` it waits for the next chunk. */
  async next(): Promise<AudioChunk | undefined> {
    const waits = !this.isOpen;
    if (this.#phase === 'finished') return undefined;
    const output: Uint8Array[] = [];
    let textOffset: number | undefined;
    try {
      for (let head = this.#queue[0]; head && output.length === 0; head = this.#queue[0]) {
        textOffset = head.cue.textOffset;
        const takes = await this.#receive(head.arrivals, waits);
        const early = takes ? [] : head.arrivals.take();
        if (!takes && early.length === 0 && !waits) break;
        if (!head.begun) output.push(...this.#recording.pause(head.cue.pauseBefore));
        head.begun = true;
        output.push(
          ...(takes ? this.#recording.add(takes, head.arrivals.taken) : this.#recording.write(concat(early))),
        );
        if (takes) this.backlog -= this.#queue.shift()?.cue.weight ?? 0;
      }
    } catch (thrown) {
      if (thrown instanceof Failure) await this.#stop(thrown);
      throw thrown;
    }
    const isFinal = waits && this.#queue.length === 0;
    if (isFinal) {
      output.push(...this.#recording.pause(this.#pauseAtEnd), ...this.#recording.finish());
      this.#phase = 'finished';
      this.#open.release(this);
    }
    return isFinal || output.length > 0 ? this.#chunk(concat(output), isFinal, textOffset) : undefined;
  }

  async close(): Promise<void> {
    this.#phase = 'closed';
    await this.#stop(undefined);
  }

  abandon(reason: string): Promise<void> {
    return this.#stop(new Failure('failed', `the stream was ended: ${reason}`));
  }

  /** The first request's takes, if it is over. */
  async #receive(arrivals: Arrivals, waits: boolean): Promise<Take[] | undefined> {
    const pipeline = this.#pipeline;
    // A second synthesis would give other bytes, so where calls are replayed a reply is recorded whole before use.
    if (this.#durable.replays) return waits ? pipeline.take() : (await pipeline.poll(PATIENCE_MS.durable))?.value;
    await pipeline.advance();
    await this.#durable.unrecorded((live) => arrivals.wait(live, waits ? LONG_WAIT_MS : PATIENCE_MS.portable));
    return arrivals.state === 'running' ? undefined : pipeline.take();
  }

  #chunk(data: Uint8Array, isFinal: boolean, textOffset: number | undefined): AudioChunk {
    const startTimeSeconds = this.#seconds;
    this.#seconds = this.#recording.joiner.seconds;
    const markType = textOffset === undefined ? undefined : 'sentence';
    const timing = { startTimeSeconds, endTimeSeconds: this.#seconds, textOffset, markType } as const;
    return { data, isFinal, sequenceNumber: this.#chunks++, timingInfo: this.#timed ? timing : undefined };
  }

  async #stop(failure: Failure | undefined): Promise<void> {
    this.#failure = failure;
    this.#queue.length = 0;
    this.onStop?.();
    this.#open.release(this);
    await this.#pipeline.cancel();
  }
}
