import { Failure } from '../errors/failure.ts';
import { codePointCount } from '../text/counts.ts';

const MIB = 1024 * 1024;

export const LIMITS = {
  /** In one call, whose audio is all held in memory. */
  text: 200_000,
  longFormText: 5_000_000,
  /** Sent to a stream and not yet received as audio. */
  streamBacklog: 1_000_000,
  batch: 1000,
  audioIn: 50 * MIB,
  /** Checked against an estimate before paying. Audio that was paid for is refused only at twice this. */
  audioOut: 256 * MIB,
  /** Seconds of silence in a row. */
  pause: 60,
  chapters: 10_000,
  /** Such an upload must state its length, so it is held in memory until the end. */
  presignedUpload: 128 * MIB,
  cloneSamples: 25,
  lexicons: 100,
  lexiconEntries: 5000,
  lexiconPhrase: 200,
  openStreams: 64,
  openLongForms: 16,
} as const;

export function checkLength(texts: readonly string[], most: number): void {
  const units = texts.reduce((sum, text) => sum + text.length, 0);
  if (units <= most || (units <= 2 * most && codePointCount(texts.join('')) <= most)) return;
  throw new Failure('too-large', `the text is longer than the limit of ${most} characters`, { limit: most });
}

export function checkCount(count: number, most: number, what: string): void {
  if (count > most) throw new Failure('invalid-input', `${count} ${what} are more than the limit of ${most}`);
}

export function checkNotBlank(text: string): void {
  if (text.trim() === '') throw new Failure('invalid-text', 'the text is empty');
}

export function checkChannels(channels = 1): void {
  if (channels !== 1 && channels !== 2) throw new Failure('invalid-input', `channels must be 1 or 2, not ${channels}`);
}

const LOWEST_RATE = 8000;
const HIGHEST_RATE = 48_000;

export function checkSampleRate(rate: number | undefined): void {
  if (rate !== undefined && (rate < LOWEST_RATE || rate > HIGHEST_RATE)) {
    throw new Failure('invalid-input', `the sample rate must be from ${LOWEST_RATE} to ${HIGHEST_RATE}, not ${rate}`);
  }
}
