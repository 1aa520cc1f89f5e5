import type * as Wit from 'golem:tts/streaming@1.0.0';
import { sniff } from '../../audio/probe.ts';
import { invalidAudio } from '../../audio/reading.ts';
import { type Utterance, UtteranceCutter } from '../../audio/utterances.ts';
import { readWavHeader, type SampleFormat, secondsOf, wavHeader } from '../../audio/wav.ts';
import { concat } from '../../bytes/bytes.ts';
import type { Implementation } from '../../runtime/exports.ts';
import type { TtsContext } from '../context.ts';
import { checkCount, LIMITS } from '../limits.ts';
import { BARE_INPUT, planConversion } from '../speech/conversion.ts';
import type { SynthesisSettings } from '../speech/settings.ts';
import type { Playout } from './playout.ts';
import type { StreamRequest } from './request.ts';

const STEP = 'golem:tts/streaming::voice-conversion-stream.receive-converted';
/** Enough to tell a few frames of MP3 from bare samples. */
const SNIFF_LENGTH = 4096;

interface Samples {
  readonly format: SampleFormat;
  readonly cutter: UtteranceCutter;
  /** What the WAV header says is still to come; tags may follow it. */
  left: number;
  received: number;
}

/** PCM and WAV are converted an utterance at a time as they arrive. Any other format is converted at `finish`. */
export class VoiceConversionStream implements Implementation<Wit.VoiceConversionStream> {
  readonly #context: TtsContext;
  readonly #synthesis: SynthesisSettings;
  readonly #playout: Playout;
  #held: Uint8Array[] = [];
  #heldBytes = 0;
  #input: Samples | 'compressed' | undefined;
  #secondsCovered = 0;

  constructor(context: TtsContext, synthesis: SynthesisSettings, playout: Playout) {
    this.#context = context;
    this.#synthesis = synthesis;
    this.#playout = playout;
    playout.onStop = () => {
      this.#held = [];
      this.#input = undefined;
    };
  }

  sendAudio(bytes: Uint8Array): Promise<void> {
    return this.#context.call(() => {
      this.#playout.checkOpen();
      checkCount(this.#playout.backlog + this.#heldBytes + bytes.length, LIMITS.audioIn, 'waiting bytes');
      return this.#playout.add(this.#take(bytes, false), []);
    });
  }

  finish(): Promise<void> {
    return this.#context.call(async () => {
      if (!this.#playout.isOpen) return;
      const requests = this.#take(new Uint8Array(0), true);
      const input = this.#input;
      const isCut = typeof input === 'object';
      if (input === 'compressed') requests.push(planConversion(STEP, this.#synthesis, concat(this.#held.splice(0))));
      if (isCut) requests.push(...this.#requestsFor(input.cutter.finish()));
      await this.#playout.add(requests, []);
      this.#playout.finish(isCut ? this.#pauseUntil(secondsOf(input.format, input.received)) : 0);
    });
  }

  receiveConverted(): Promise<Wit.AudioChunk | undefined> {
    return this.#context.call(() => this.#playout.next());
  }

  close(): Promise<void> {
    return this.#context.call(() => this.#playout.close());
  }

  #take(bytes: Uint8Array, isLast: boolean): StreamRequest[] {
    const samples = this.#input ? bytes : this.#identify(concat([...this.#held, bytes]), isLast);
    const input = this.#input;
    if (typeof input !== 'object') {
      this.#held.push(bytes);
      this.#heldBytes += bytes.length;
      return [];
    }
    const data = samples.subarray(0, input.left);
    this.#held = [];
    this.#heldBytes = 0;
    input.left -= data.length;
    input.received += data.length;
    return this.#requestsFor(input.cutter.push(data));
  }

  /** Settles what the input is once enough of it has come, and returns what follows its header. */
  #identify(start: Uint8Array, isLast: boolean): Uint8Array {
    if (start.length < SNIFF_LENGTH && !isLast) return start;
    const container = sniff(start);
    const header = container === 'wav' ? readWavHeader(start) : undefined;
    if (container === 'wav' && !header) {
      if (isLast) throw invalidAudio('the WAV input ends before its samples');
    } else if (container && !header) this.#input = 'compressed';
    else {
      const format = header?.format ?? BARE_INPUT;
      const left = header?.dataLength ?? Number.POSITIVE_INFINITY;
      this.#input = { format, left, received: 0, cutter: new UtteranceCutter(format) };
    }
    return start.subarray(header?.dataOffset);
  }

  #requestsFor(utterances: Iterable<Utterance>): StreamRequest[] {
    return Array.from(utterances, ({ format, data, start }) => {
      const pauseBefore = this.#pauseUntil(start);
      this.#secondsCovered = start + secondsOf(format, data.length);
      return { ...planConversion(STEP, this.#synthesis, concat([wavHeader(format, data.length), data])), pauseBefore };
    });
  }

  /** Silence is not sent, and comes back as a pause of its own length. */
  #pauseUntil(seconds: number): number {
    return Math.max(0, seconds - this.#secondsCovered);
  }
}
