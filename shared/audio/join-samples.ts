import { bytesOf, concat } from '../bytes/bytes.ts';
import { Failure } from '../errors/failure.ts';
import { FlacEncoder } from './flac-encoder.ts';
import { encodeG711, G711_SILENCE, type Law } from './g711.ts';
import { type Joiner, NO_BYTES } from './joiner.ts';
import { Resampler } from './resample.ts';
import { isWav, pcm16, readWavHeader, wavHeader } from './wav.ts';

export interface SampleSource {
  /** A law is passed through as it is, so the target must be the same. */
  readonly coding: 'pcm' | Law;
  readonly sampleRate: number;
}

export interface SampleTarget {
  readonly format: 'pcm' | 'wav' | 'flac' | Law;
  readonly sampleRate: number;
  readonly channels: number;
}

const RIFF_MARK_LENGTH = 12;
const LARGEST_WAV = 0xffff_ffff - 36;
/** Long clips are converted a portion at a time, since the resampler's working copy is four times their size. */
const PORTION = 1 << 16;

/** Joins mono samples, bare or in WAV, and converts them. */
export class SampleJoiner implements Joiner {
  readonly #source: SampleSource;
  readonly #target: SampleTarget;
  readonly #width: number;
  readonly #resampler: Resampler | undefined;
  readonly #flac: FlacEncoder | undefined;
  #held = NO_BYTES;
  /** The bytes of samples that the clip may still hold; `undefined` until its header has been passed. */
  #left: number | undefined;
  #samplesIn = 0;
  #samplesOut = 0;
  #begun = false;

  constructor(source: SampleSource, target: SampleTarget) {
    this.#source = source;
    this.#target = target;
    this.#width = source.coding === 'pcm' ? 2 : 1;
    if (source.sampleRate !== target.sampleRate) this.#resampler = new Resampler(source.sampleRate, target.sampleRate);
    if (target.format === 'flac') this.#flac = new FlacEncoder(target.sampleRate, target.channels);
  }

  get seconds(): number {
    return this.#samplesIn / this.#source.sampleRate;
  }

  get sampleRate(): number {
    return this.#target.sampleRate;
  }

  write(bytes: Uint8Array): Uint8Array[] {
    this.#held = this.#held.length > 0 ? concat([this.#held, bytes]) : bytes;
    this.#left ??= this.#passHeader();
    if (this.#left === undefined) return [];
    const present = Math.min(this.#left, this.#held.length);
    const whole = this.#held.subarray(0, present - (present % this.#width));
    this.#held = this.#held.slice(whole.length, present);
    this.#left -= whole.length;
    return this.#convert(whole);
  }

  endClip(): void {
    if (this.#left === undefined) throw new Failure('bad-reply', 'the reply ends before its audio begins');
    this.#held = NO_BYTES;
    this.#left = undefined;
  }

  pause(seconds: number): Uint8Array[] {
    const { coding, sampleRate } = this.#source;
    const silence = new Uint8Array(Math.round(seconds * sampleRate) * this.#width);
    return this.#convert(coding === 'pcm' ? silence : silence.fill(G711_SILENCE[coding]));
  }

  finish(): Uint8Array[] {
    return [...this.#begin(), ...this.#encode(this.#resampler?.flush() ?? new Int16Array(0), true)];
  }

  finalHeader(): Uint8Array {
    return this.#header(this.#samplesOut);
  }

  #header(samples: number | undefined): Uint8Array {
    const { format, sampleRate, channels } = this.#target;
    if (format !== 'wav') return this.#flac?.header(samples ?? 0) ?? NO_BYTES;
    const length = (samples ?? Number.POSITIVE_INFINITY) * 2 * channels;
    return wavHeader(pcm16(sampleRate, channels), length > LARGEST_WAV ? undefined : length);
  }

  #begin(): Uint8Array[] {
    const header = this.#begun ? NO_BYTES : this.#header(undefined);
    this.#begun = true;
    return header.length > 0 ? [header] : [];
  }

  #passHeader(): number | undefined {
    if (this.#held.length < RIFF_MARK_LENGTH) return undefined;
    if (!isWav(this.#held)) return Number.POSITIVE_INFINITY;
    const header = readWavHeader(this.#held);
    if (!header) return undefined;
    const { coding, sampleRate, channels, bitsPerSample } = header.format;
    const source = this.#source;
    if (coding !== source.coding || sampleRate !== source.sampleRate || channels * bitsPerSample !== 8 * this.#width) {
      const found = `${channels} channels of ${bitsPerSample}-bit ${coding} at ${sampleRate} Hz`;
      throw new Failure('bad-reply', `the reply holds ${found}, not mono ${source.coding} at ${source.sampleRate} Hz`);
    }
    this.#held = this.#held.subarray(header.dataOffset);
    return header.dataLength ?? Number.POSITIVE_INFINITY;
  }

  #convert(bytes: Uint8Array): Uint8Array[] {
    if (bytes.length === 0) return [];
    const { format, channels } = this.#target;
    const output = this.#begin();
    this.#samplesIn += bytes.length / this.#width;
    if (!this.#resampler && channels === 1 && (format === 'wav' || format === this.#source.coding)) {
      this.#samplesOut = this.#samplesIn;
      return [...output, bytes];
    }
    for (let start = 0; start < bytes.length; start += PORTION) {
      const samples = new Int16Array(new Uint8Array(bytes.subarray(start, start + PORTION)).buffer);
      output.push(...this.#encode(this.#resampler?.push(samples) ?? samples, false));
    }
    return output;
  }

  #encode(samples: Int16Array, isLast: boolean): Uint8Array[] {
    const { format, channels } = this.#target;
    this.#samplesOut += samples.length;
    if (this.#flac) return this.#flac.push(samples, isLast);
    if (samples.length === 0) return [];
    const frames = channels === 2 ? doubled(samples) : samples;
    return [format === 'mulaw' || format === 'alaw' ? encodeG711(frames, format) : bytesOf(frames)];
  }
}

function doubled(samples: Int16Array): Int16Array {
  const pairs = new Int32Array(samples.length);
  for (let index = 0, count = samples.length; index < count; index++) {
    const sample = samples[index] ?? 0;
    pairs[index] = (sample << 16) | (sample & 0xffff);
  }
  return new Int16Array(pairs.buffer);
}
