import type { VectorError } from 'golem:vector/types@1.0.0';
import { Failure } from '../errors/failure.ts';
import { type ErrorTable, withMessage } from '../runtime/exports.ts';
import { retrySeconds } from '../runtime/wit-values.ts';

export const VECTOR_ERRORS: ErrorTable<VectorError> = {
  kinds: {
    'bad-setting': withMessage('invalid-params'),
    'invalid-input': withMessage('invalid-params'),
    'too-large': withMessage('invalid-params'),
    'invalid-vector': withMessage('invalid-vector'),
    'dimension-mismatch': withMessage('dimension-mismatch'),
    unsupported: withMessage('unsupported-feature'),
    'not-found': withMessage('not-found'),
    'already-exists': withMessage('already-exists'),
    unauthorized: withMessage('unauthorized'),
    forbidden: withMessage('unauthorized'),
    'quota-exceeded': withMessage('rate-limited'),
    'rate-limited': (failure) => ({
      tag: 'rate-limited',
      val: `${failure.text.toWellFormed()}; try again in ${retrySeconds(failure)} s`,
    }),
    network: withMessage('connection-error'),
    timeout: withMessage('connection-error'),
  },
  otherwise: withMessage('provider-error'),
};

export function invalid(message: string): Failure {
  return new Failure('invalid-input', message);
}

/** A user's text, short enough for a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80).toWellFormed()}…` : text);
}

/** For a `catch` where one kind of failure is an answer. */
export function ignoring(kind: Failure['kind']): (thrown: unknown) => undefined {
  return (thrown) => {
    if (thrown instanceof Failure && thrown.kind === kind) return undefined;
    throw thrown;
  };
}
