import type { SynthesisMetadata, TimingInfo } from 'golem:tts/types@1.0.0';
import type { Joiner } from '../audio/joiner.ts';
import { totalLength } from '../bytes/bytes.ts';
import { toU32 } from '../runtime/wit-values.ts';
import { codePointCount, wordCount } from '../text/counts.ts';
import type { Script } from '../text/script.ts';
import { checkRate, createJoiner } from './formats.ts';
import { LIMITS } from './limits.ts';
import type { Manner } from './manner.ts';
import type { Take } from './speak.ts';

export interface Counts {
  readonly characterCount: number;
  readonly wordCount: number;
}

export function countsOf(content: string, script: Script): Counts {
  return { characterCount: codePointCount(content), wordCount: wordCount(script.spoken) };
}

/** Turns takes into the caller's format, one after another, and keeps count. It does not keep the audio. */
export class Recording {
  readonly joiner: Joiner;
  readonly marks: TimingInfo[] = [];
  size = 0;
  readonly #manner: Manner;
  readonly #warnings: Set<string>;
  #first: Omit<Take, 'audio'> | undefined;
  #requests = 0;

  constructor(manner: Manner, warnings: readonly string[] = []) {
    this.#manner = manner;
    this.#warnings = new Set([...manner.warnings, ...warnings]);
    this.joiner = createJoiner(manner.audio);
  }

  get warnings(): string[] {
    return [...this.#warnings];
  }

  pause(seconds: number): Uint8Array[] {
    if (seconds > LIMITS.pause) this.#warnings.add(`a silence was cut to the limit of ${LIMITS.pause} seconds`);
    return this.#counted(this.joiner.pause(Math.min(seconds, LIMITS.pause)));
  }

  /** The start of the next take, ahead of `add`. */
  write(bytes: Uint8Array): Uint8Array[] {
    const output = this.joiner.write(bytes);
    checkRate(this.#manner.audio, this.joiner.sampleRate);
    return this.#counted(output);
  }

  /** `written` is how much of the first take has been through `write`. */
  add(takes: readonly Take[], written = 0): Uint8Array[] {
    return takes.flatMap(({ audio, marks = [], warnings = [], requestId, model }, index) => {
      const start = this.joiner.seconds;
      this.#first ??= { requestId, model };
      this.#requests++;
      for (const warning of warnings) this.#warnings.add(warning);
      for (const mark of marks) {
        const endTimeSeconds = mark.endTimeSeconds === undefined ? undefined : start + mark.endTimeSeconds;
        this.marks.push({ ...mark, startTimeSeconds: start + mark.startTimeSeconds, endTimeSeconds });
      }
      if (audio.length === 0 && this.#manner.delivery.want === 'marks') return [];
      const output = this.write(index === 0 ? audio.subarray(written) : audio);
      this.joiner.endClip();
      return output;
    });
  }

  finish(): Uint8Array[] {
    return this.#counted(this.joiner.finish());
  }

  metadata(counts: Counts, more: object = {}): SynthesisMetadata {
    const { requestId = '', model } = this.#first ?? {};
    const info = { provider: this.#manner.provider.name, model, requests: this.#requests, warnings: this.warnings };
    return {
      ...counts,
      durationSeconds: this.joiner.seconds,
      audioSizeBytes: toU32(this.size),
      requestId,
      providerInfo: JSON.stringify({ ...info, ...more }),
    };
  }

  #counted(output: Uint8Array[]): Uint8Array[] {
    this.size += totalLength(output);
    return output;
  }
}
