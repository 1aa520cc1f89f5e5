import type { LongFormResult } from 'golem:tts/advanced@1.0.0';
import { concat } from '../../bytes/bytes.ts';
import { Pipeline } from '../../durability/pipeline.ts';
import type { TtsContext } from '../context.ts';
import { AudioAssembler, type Counts } from '../speech/assembler.ts';
import type { TextPlan } from '../speech/pieces.ts';
import { type AudioSegment, logWarnings, pieceStep, speak } from '../speech/request.ts';
import type { SynthesisSettings } from '../speech/settings.ts';
import type { LongWork } from './operation.ts';
import type { Sink } from './sink.ts';

const STEP = 'golem:tts/advanced::synthesize-long-form';
const PATIENCE_MS = 250;
const MOST_PIECES_A_POLL = 8;

export interface Book {
  readonly synthesis: SynthesisSettings;
  readonly chapters: readonly TextPlan[];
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
  readonly #breathe: TtsContext['host']['breathe'];
  readonly #pipeline: Pipeline<AudioSegment[]>;
  readonly #assembler: AudioAssembler;
  readonly #slots: Slot[] = [];
  readonly #chapterSeconds: number[];
  #total = 0;
  #done = 0;
  #isInterrupted = false;

  constructor({ provider, durable, host }: TtsContext, book: Book, sink: Sink) {
    const { synthesis, chapters } = book;
    this.#book = book;
    this.#sink = sink;
    this.#breathe = host.breathe;
    this.#pipeline = new Pipeline(durable);
    this.#chapterSeconds = chapters.map(() => 0);
    this.#assembler = new AudioAssembler(
      synthesis,
      chapters.flatMap(({ warnings }) => warnings),
    );
    const unlogged = this.#assembler.warnings;
    let owed = 0;
    for (const [chapter, { pieces, pauseAfter }] of chapters.entries()) {
      for (const piece of pieces) {
        const { length } = piece.script.text;
        const pauseBefore = owed + piece.pauseBefore;
        this.#slots.push({ chapter, length, pauseBefore, pauseAfter: piece === pieces.at(-1) ? pauseAfter : 0 });
        this.#total += length;
        owed = 0;
        this.#pipeline.add(pieceStep(STEP, piece), (io) => {
          logWarnings(io, unlogged.splice(0));
          return speak(provider, io, piece);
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
      if (!slot || this.#isInterrupted) break;
      const segments = toTheEnd ? await pipeline.take() : (await pipeline.poll(count === 0 ? PATIENCE_MS : 0))?.value;
      if (!segments) break;
      this.#slots.shift();
      await this.#write(slot, segments);
    }
    if (this.#isInterrupted) return undefined;
    if (this.#slots.length === 0) return this.#finish();
    await pipeline.advance();
    return undefined;
  }

  outlives(): boolean {
    return false;
  }

  interrupt(): void {
    this.#isInterrupted = true;
    this.#pipeline.interrupt();
  }

  async stop(): Promise<void> {
    await this.#pipeline.cancel();
    await this.#sink.discard();
  }

  async #write({ chapter, length, pauseBefore, pauseAfter }: Slot, segments: readonly AudioSegment[]): Promise<void> {
    const assembler = this.#assembler;
    const start = assembler.joiner.seconds;
    const parts = [
      ...assembler.pause(pauseBefore),
      ...(await assembler.addBreathing(segments, this.#breathe)),
      ...assembler.pause(pauseAfter),
    ];
    await this.#sink.write(concat(this.#slots.length > 0 ? parts : [...parts, ...assembler.finish()]));
    this.#chapterSeconds[chapter] = (this.#chapterSeconds[chapter] ?? 0) + assembler.joiner.seconds - start;
    this.#done += length;
  }

  async #finish(): Promise<LongFormResult> {
    const { location, hasChapters, counts } = this.#book;
    const { joiner } = this.#assembler;
    await this.#sink.finish(joiner.finalHeader());
    return {
      outputLocation: location,
      totalDuration: joiner.seconds,
      chapterDurations: hasChapters ? Float32Array.from(this.#chapterSeconds) : undefined,
      metadata: this.#assembler.metadata(counts),
    };
  }
}
