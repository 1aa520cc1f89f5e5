import type { AudioConfig } from 'golem:stt/types@1.0.0';
import { sniff } from '../../audio/probe.ts';
import { invalidAudio } from '../../audio/reading.ts';
import { type Utterance, UtteranceCutter } from '../../audio/utterances.ts';
import { isWav, readWavHeader } from '../../audio/wav.ts';
import { concat, fromUtf8 } from '../../bytes/bytes.ts';
import { checkInput, checkSampleFormat, fromSamples, type Input, rawFormat } from '../input/audio.ts';

export interface PlacedInput {
  readonly input: Input;
  readonly start: number;
}

/** The format is judged by this much of the stream, however it was divided. */
const HEAD_BYTES = 4096;
/** A WAV file with more than this before its samples is kept until `finish`, like a compressed one. */
const LONGEST_WAV_HEADER = 256 * 1024;
const TRAILER_BYTES = 5;

/** Turns a stream's chunks into audio to recognise: utterances of PCM and WAV, or else one whole file at the end. */
export class StreamInput {
  readonly #config: AudioConfig;
  #held: Uint8Array[] = [];
  #heldBytes = 0;
  #isWholeFile = false;
  #cutter: UtteranceCutter | undefined;
  #samplesToCome = Number.POSITIVE_INFINITY;
  #trailer: number[] = [];

  constructor(config: AudioConfig) {
    if (config.format === 'pcm') rawFormat(config);
    this.#config = config;
  }

  get heldBytes(): number {
    return this.#heldBytes + (this.#cutter?.heldBytes ?? 0);
  }

  *push(chunk: Uint8Array): Generator<PlacedInput> {
    if (this.#cutter) return yield* this.#feed(this.#cutter, chunk);
    this.#held.push(chunk);
    this.#heldBytes += chunk.length;
    if (!this.#isWholeFile && this.#heldBytes >= HEAD_BYTES) yield* this.#begin();
  }

  *finish(): Generator<PlacedInput> {
    if (!this.#isWholeFile && this.#heldBytes > 0) yield* this.#begin();
    if (this.#cutter) yield* placed(this.#cutter.finish());
    else yield { input: checkInput(this.#release(), this.#config), start: 0 };
  }

  *#begin(): Generator<PlacedInput> {
    const head = concat(this.#held);
    this.#held = [head];
    const header = isWav(head) ? readWavHeader(head.subarray(0, LONGEST_WAV_HEADER)) : undefined;
    const isRaw = this.#config.format === 'pcm' && !sniff(head.subarray(0, HEAD_BYTES));
    if (!header && !isRaw) {
      this.#isWholeFile = !isWav(head) || head.length >= LONGEST_WAV_HEADER;
      return;
    }
    this.#cutter = new UtteranceCutter(header ? checkSampleFormat(header.format) : rawFormat(this.#config));
    this.#samplesToCome = header?.dataLength ?? Number.POSITIVE_INFINITY;
    yield* this.#feed(this.#cutter, this.#release().subarray(header?.dataOffset ?? 0));
  }

  #release(): Uint8Array {
    this.#heldBytes = 0;
    return concat(this.#held.splice(0));
  }

  *#feed(cutter: UtteranceCutter, chunk: Uint8Array): Generator<PlacedInput> {
    const samples = chunk.subarray(0, Math.min(chunk.length, this.#samplesToCome));
    this.#samplesToCome -= samples.length;
    yield* placed(cutter.push(samples));
    if (samples.length < chunk.length) this.#checkTrailer(chunk.subarray(samples.length));
  }

  /** Tags may follow a WAV file's samples. More audio may not, or it would be dropped without a word. */
  #checkTrailer(bytes: Uint8Array): void {
    this.#trailer = [...this.#trailer, ...bytes.subarray(0, TRAILER_BYTES)].slice(0, TRAILER_BYTES);
    if (this.#trailer.length < TRAILER_BYTES) return;
    const tag = fromUtf8(Uint8Array.from(this.#trailer[0] === 0 ? this.#trailer.slice(1) : this.#trailer));
    if (/^(?!RIFF)(ID3|TAG|[\w ]{4})/.test(tag)) return;
    throw invalidAudio(
      'more audio came after the length that the WAV header states; a stream takes one file, or raw PCM',
    );
  }
}

function* placed(utterances: Iterable<Utterance>): Generator<PlacedInput> {
  for (const utterance of utterances) yield { input: fromSamples(utterance), start: utterance.start };
}
