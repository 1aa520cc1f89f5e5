import type { SttError } from 'golem:stt/types@1.0.0';
import type { TtsError } from 'golem:tts/types@1.0.0';
import type { VectorError } from 'golem:vector/types@1.0.0';

/** The cases of the three interfaces' errors. A wrong argument is `invalid-params`, whatever the interface. */
export type ErrorCode = (TtsError | SttError | VectorError)['tag'];

/** A record that an upsert refused. */
export interface RecordFailure {
  /** Its position in the list that was given. */
  index: number;
  id: string;
  code: ErrorCode;
  message: string;
}

export interface ErrorDetails {
  readonly cause?: unknown;
  readonly argument?: string | undefined;
  readonly retryAfter?: number | undefined;
  readonly failures?: readonly RecordFailure[] | undefined;
  readonly stored?: number | undefined;
}

const BRAND = Symbol.for('patchbay.error');

export class PatchbayError extends Error {
  override readonly name: string = 'PatchbayError';
  readonly code: ErrorCode;
  /** The WIT error as `{ tag, val }`, or what a function of yours threw. */
  declare readonly cause?: unknown;
  /** The argument or option that was wrong, such as `options.limit`. */
  declare readonly argument?: string;
  /** For `rate-limited`: the seconds to wait. */
  declare readonly retryAfter?: number;
  /** For an upsert: the records that were refused. */
  declare readonly failures?: readonly RecordFailure[];
  /** For an upsert that refused some records: how many of the others it stored. */
  declare readonly stored?: number;

  constructor(code: ErrorCode, explanation: string, { cause, ...details }: ErrorDetails = {}) {
    super(`${code}: ${explanation}`, cause === undefined ? undefined : { cause });
    this.code = code;
    Object.assign(this, Object.fromEntries(Object.entries(details).filter(([, value]) => value !== undefined)));
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** An app may have both of our packages, each with its own copy of this class. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass must keep the usual test.
    if (this !== PatchbayError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return typeof value === 'object' && value !== null && BRAND in value;
  }
}
