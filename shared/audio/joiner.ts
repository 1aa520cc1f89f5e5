import { fromUtf8 } from '../bytes/bytes.ts';
import { excerpt } from '../errors/excerpt.ts';
import { Failure } from '../errors/failure.ts';

/**
 * Makes one file or stream out of several clips, whose bytes may arrive in any portions. What it returns holds
 * whole samples or frames, and follows from its input alone.
 */
export interface Joiner {
  /** The length of the audio taken in so far. */
  readonly seconds: number;
  /** As the clips state it, once one has been seen. */
  readonly sampleRate: number | undefined;
  write(bytes: Uint8Array): Uint8Array[];
  endClip(): void;
  /** Between clips. */
  pause(seconds: number): Uint8Array[];
  finish(): Uint8Array[];
  /** After `finish`: a header with true sizes, to lay over the start of the output. It may be empty. */
  finalHeader(): Uint8Array;
}

export const NO_BYTES: Uint8Array = new Uint8Array(0);

export function notAudio(format: string, start: Uint8Array): Failure {
  return new Failure('bad-reply', `the reply is not ${format} audio: ${excerpt(fromUtf8(start.subarray(0, 200)))}`);
}
