import type { Step } from '../../durability/durable.ts';
import type { StepContext } from '../../runtime/step-context.ts';
import type { Listener } from '../speech/receiver.ts';
import type { AudioSegment } from '../speech/request.ts';

/** One request of a stream. */
export interface StreamRequest {
  readonly step: Step;
  readonly pauseBefore: number;
  readonly textOffset: number | undefined;
  /** What it adds to the stream's backlog. */
  readonly weight: number;
  work(io: StepContext, listener: Listener | undefined): Promise<AudioSegment[]>;
}

/** The bytes of a reply that is still arriving. Only hosts that never replay look at them. */
export class PartialAudio implements Listener {
  state: 'waiting' | 'running' | 'settled' = 'waiting';
  /** How many bytes have been taken. */
  taken = 0;
  #parts: Uint8Array[] = [];
  #news: AbortController | undefined;

  hear(bytes: Uint8Array): void {
    this.#parts.push(bytes);
    this.#news?.abort();
  }

  forget(): boolean {
    this.#parts = [];
    return this.taken === 0;
  }

  async follow<T>(work: Promise<T>): Promise<T> {
    this.state = 'running';
    try {
      return await work;
    } finally {
      this.state = 'settled';
      this.#news?.abort();
    }
  }

  /** Ends when there are bytes, when the reply is over, or after `ms`. */
  async wait(io: StepContext, ms: number): Promise<void> {
    if (this.#parts.length > 0 || this.state !== 'running') return;
    this.#news = new AbortController();
    await io.clock.sleep(ms, this.#news.signal);
  }

  take(): Uint8Array[] {
    const parts = this.#parts.splice(0);
    for (const { length } of parts) this.taken += length;
    return parts;
  }
}
