import type * as Wit from 'golem:tts/streaming@1.0.0';
import type { Implementation } from '../../runtime/exports.ts';
import { checkLanguage } from '../../text/language.ts';
import { Script } from '../../text/script.ts';
import type { TtsContext } from '../context.ts';
import { checkLength, LIMITS } from '../limits.ts';
import { endOf, planText } from '../speech/pieces.ts';
import { pieceStep, speak } from '../speech/request.ts';
import { type SynthesisSettings, spokenLanguage } from '../speech/settings.ts';
import type { Playout } from './playout.ts';
import type { StreamRequest } from './request.ts';
import { flush, gather, NOTHING_GATHERED } from './sentences.ts';

const STEP = 'golem:tts/streaming::synthesis-stream.receive-chunk';

type Sentence = readonly [script: Script, language: string | undefined];

export class SynthesisStream implements Implementation<Wit.SynthesisStream> {
  readonly #context: TtsContext;
  readonly #synthesis: SynthesisSettings;
  readonly #playout: Playout;
  #gathered = NOTHING_GATHERED;
  #language: string | undefined;
  #lastWords: string | undefined;
  #owedPause = 0;

  constructor(context: TtsContext, synthesis: SynthesisSettings, playout: Playout) {
    this.#context = context;
    this.#synthesis = synthesis;
    this.#playout = playout;
  }

  sendText(input: Wit.TextInput): Promise<void> {
    return this.#context.call(() => {
      this.#playout.checkOpen();
      checkLength([input.content], Math.max(0, LIMITS.streamBacklog - this.#playout.backlog));
      const language = input.language === undefined ? this.#language : checkLanguage(input.language);
      spokenLanguage(this.#synthesis.requestSettings.voice, this.#synthesis.abilities, language);
      // One request has one language, so a change ends the sentence.
      const changed = language !== this.#language;
      const ended: Sentence[] = changed ? [[new Script(this.#gathered.runs), this.#language]] : [];
      const { whole, rest } = gather(changed ? { ...this.#gathered, runs: [] } : this.#gathered, input);
      const started = this.#start([...ended, ...whole.map((script): Sentence => [script, language])]);
      this.#gathered = rest;
      this.#language = language;
      return started;
    });
  }

  finish(): Promise<void> {
    return this.#context.call(async () => {
      if (!this.#playout.isOpen) return;
      await this.#start([[flush(this.#gathered), this.#language]]);
      this.#gathered = NOTHING_GATHERED;
      this.#playout.finish(this.#owedPause);
    });
  }

  receiveChunk(): Promise<Wit.AudioChunk | undefined> {
    return this.#context.call(() => this.#playout.next());
  }

  hasPendingAudio(): boolean {
    return this.#playout.status === 'processing';
  }

  getStatus(): Wit.StreamStatus {
    return this.#playout.status;
  }

  close(): Promise<void> {
    return this.#context.call(() => this.#playout.close());
  }

  /** Throws before it changes anything. */
  #start(sentences: readonly Sentence[]): Promise<void> {
    const { provider, lexicons } = this.#context;
    const textPlans = sentences.map(([script, language]) => planText(this.#synthesis, lexicons, script, language));
    const requests: StreamRequest[] = [];
    for (const { pieces, pauseAfter } of textPlans) {
      for (const planned of pieces) {
        const piece = { ...planned, before: this.#lastWords ?? planned.before, after: undefined };
        const { script } = piece;
        requests.push({
          step: pieceStep(STEP, piece),
          pauseBefore: this.#owedPause + piece.pauseBefore,
          textOffset: script.slice(script.text.search(/\S/)).runs[0]?.offset,
          weight: script.text.length,
          work: (io, listener) => speak(provider, io, piece, listener),
        });
        this.#owedPause = 0;
        this.#lastWords = endOf(script);
      }
      this.#owedPause += pauseAfter;
    }
    const warnings = textPlans.flatMap((textPlan) => textPlan.warnings);
    return this.#playout.add(requests, [...new Set(warnings)]);
  }
}
