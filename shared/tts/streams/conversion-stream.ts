import type * as Wit from 'golem:tts/streaming@1.0.0';
import { concat, totalLength } from '../../bytes/bytes.ts';
import type { Implementation } from '../../runtime/exports.ts';
import type { TtsContext } from '../context.ts';
import { conversionCue } from '../conversion.ts';
import { checkCount, LIMITS } from '../limits.ts';
import type { Manner } from '../manner.ts';
import type { Playout } from './playout.ts';

const STEP = 'golem:tts/streaming::voice-conversion-stream.receive-converted';

/** The input is converted at `finish`. */
export class VoiceConversionStream implements Implementation<Wit.VoiceConversionStream> {
  readonly #context: TtsContext;
  readonly #manner: Manner;
  readonly #playout: Playout;
  #held: Uint8Array[] = [];

  constructor(context: TtsContext, manner: Manner, playout: Playout) {
    this.#context = context;
    this.#manner = manner;
    this.#playout = playout;
    playout.onStop = () => {
      this.#held = [];
    };
  }

  sendAudio(bytes: Uint8Array): Promise<void> {
    return this.#context.call(() => {
      this.#playout.checkOpen();
      checkCount(totalLength(this.#held) + bytes.length, LIMITS.audioIn, 'waiting bytes');
      this.#held.push(bytes);
    });
  }

  finish(): Promise<void> {
    return this.#context.call(async () => {
      if (!this.#playout.isOpen) return;
      await this.#playout.add([conversionCue(STEP, this.#manner, concat(this.#held.splice(0)))], []);
      this.#playout.finish(0);
    });
  }

  receiveConverted(): Promise<Wit.AudioChunk | undefined> {
    return this.#context.call(() => this.#playout.next());
  }

  close(): Promise<void> {
    return this.#context.call(() => this.#playout.close());
  }
}
