import type { LongFormResult } from 'golem:tts/advanced@1.0.0';
import { concat } from '../../bytes/bytes.ts';
import { Pipeline } from '../../durability/pipeline.ts';
import type { TtsContext } from '../context.ts';
import type { Manner } from '../manner.ts';
import type { Passage } from '../pieces.ts';
import { type Counts, Recording } from '../recording.ts';
import { logWarnings, pieceStep, speak, type Take } from '../speak.ts';
import type { LongWork } from './operation.ts';
import type { Sink } from './sink.ts';

const STEP = 'golem:tts/advanced::synthesize-long-form';
const PATIENCE_MS = 250;
const MOST_PIECES_A_POLL = 8;

export interface Book {
  readonly manner: Manner;
  readonly chapters: readonly Passage[];
  readonly hasChapters: boolean;
  readonly counts: Counts;
  readonly location: string;
}

interface Slot {
  readonly chapter: number;
  readonly length: number;
  readonly pauseBefore: number;
  readonly pauseAfter: number;
}

/** Speaks a book piece by piece, a few ahead, and passes each on to the sink. */
export class Narration implements LongWork {
  readonly started = true;
  readonly #book: Book;
  readonly #sink: Sink;
  readonly #pipeline: Pipeline<Take[]>;
  readonly #recording: Recording;
  readonly #slots: Slot[] = [];
  readonly #chapterSeconds: number[];
  #total = 0;
  #done = 0;

  constructor({ provider, durable }: TtsContext, book: Book, sink: Sink) {
    const { manner, chapters } = book;
    this.#book = book;
    this.#sink = sink;
    this.#pipeline = new Pipeline(durable);
    this.#chapterSeconds = chapters.map(() => 0);
    this.#recording = new Recording(
      manner,
      chapters.flatMap(({ warnings }) => warnings),
    );
    const unlogged = this.#recording.warnings;
    let owed = 0;
    for (const [chapter, { pieces, pauseAfter }] of chapters.entries()) {
      for (const piece of pieces) {
        const { length } = piece.script.text;
        const pauseBefore = owed + piece.pauseBefore;
        this.#slots.push({ chapter, length, pauseBefore, pauseAfter: piece === pieces.at(-1) ? pauseAfter : 0 });
        this.#total += length;
        owed = 0;
        this.#pipeline.add(pieceStep(STEP, piece), (live) => {
          logWarnings(live, unlogged.splice(0));
          return speak(provider, live, piece);
        });
      }
      if (pieces.length === 0) owed += pauseAfter;
    }
  }

  get progress(): number {
    return this.#done / this.#total;
  }

  begin(): Promise<void> {
    return this.#pipeline.advance();
  }

  async advance(toTheEnd: boolean): Promise<LongFormResult | undefined> {
    const pipeline = this.#pipeline;
    for (let count = 0; count < MOST_PIECES_A_POLL; count++) {
      const [slot] = this.#slots;
      if (!slot) break;
      const takes = toTheEnd ? await pipeline.take() : (await pipeline.poll(count === 0 ? PATIENCE_MS : 0))?.value;
      if (!takes) break;
      this.#slots.shift();
      await this.#write(slot, takes);
    }
    if (this.#slots.length === 0) return this.#finish();
    await pipeline.advance();
    return undefined;
  }

  outlives(): boolean {
    return false;
  }

  async stop(): Promise<void> {
    await this.#pipeline.cancel();
    await this.#sink.discard();
  }

  async #write({ chapter, length, pauseBefore, pauseAfter }: Slot, takes: readonly Take[]): Promise<void> {
    const recording = this.#recording;
    const start = recording.joiner.seconds;
    const parts = [...recording.pause(pauseBefore), ...recording.add(takes), ...recording.pause(pauseAfter)];
    await this.#sink.write(concat(this.#slots.length > 0 ? parts : [...parts, ...recording.finish()]));
    this.#chapterSeconds[chapter] = (this.#chapterSeconds[chapter] ?? 0) + recording.joiner.seconds - start;
    this.#done += length;
  }

  async #finish(): Promise<LongFormResult> {
    const { location, hasChapters, counts } = this.#book;
    const { joiner } = this.#recording;
    await this.#sink.finish(joiner.finalHeader());
    return {
      outputLocation: location,
      totalDuration: joiner.seconds,
      chapterDurations: hasChapters ? Float32Array.from(this.#chapterSeconds) : undefined,
      metadata: this.#recording.metadata(counts),
    };
  }
}
