import * as v from 'valibot';
import { Failure, type FailureDetails, type FailureKind } from '../errors/failure.ts';
import type { ErrorReply } from '../http/reply.ts';

const text = v.nullish(v.string());

/** `google.rpc.Status`: the body of an error, and the `error` of a failed operation. */
export const googleStatus = v.object({
  code: v.nullish(v.number()),
  message: v.nullish(v.string(), ''),
  status: text,
  details: v.nullish(
    v.array(v.object({ reason: text, retryDelay: text, metadata: v.nullish(v.record(v.string(), v.unknown())) })),
    [],
  ),
});

export type GoogleStatus = v.InferOutput<typeof googleStatus>;

/** Most faults are `INVALID_ARGUMENT`, so each service tells its own apart by the message. */
export type GoogleClassifier = (status: string, message: string) => FailureKind | undefined;

const errorBody = v.object({ error: googleStatus });

/** By gRPC code. */
const STATUSES: readonly (readonly [name: string, kind: FailureKind])[] = [
  ['OK', 'failed'],
  ['CANCELLED', 'failed'],
  ['UNKNOWN', 'unavailable'],
  ['INVALID_ARGUMENT', 'invalid-input'],
  ['DEADLINE_EXCEEDED', 'unavailable'],
  ['NOT_FOUND', 'not-found'],
  ['ALREADY_EXISTS', 'already-exists'],
  ['PERMISSION_DENIED', 'forbidden'],
  ['RESOURCE_EXHAUSTED', 'rate-limited'],
  ['FAILED_PRECONDITION', 'invalid-input'],
  ['ABORTED', 'unavailable'],
  ['OUT_OF_RANGE', 'invalid-input'],
  ['UNIMPLEMENTED', 'unsupported'],
  ['INTERNAL', 'unavailable'],
  ['UNAVAILABLE', 'unavailable'],
  ['DATA_LOSS', 'failed'],
  ['UNAUTHENTICATED', 'unauthorized'],
];

export function googleError(reply: ErrorReply, classify?: GoogleClassifier): Failure {
  const error = reply.json(errorBody)?.error;
  if (!error) return reply.failure();
  const { kind, details } = interpret(error, error.status ?? '', classify);
  return reply.failure(error.message, kind, details);
}

/** A failed operation arrives as 200, with a gRPC code inside. */
export function operationFailure(error: GoogleStatus, classify?: GoogleClassifier): Failure {
  const { kind = 'failed', details } = interpret(error, STATUSES[error.code ?? 0]?.[0] ?? '', classify);
  return new Failure(kind, `Google's operation failed: ${error.message}`, { ...details, temporary: false });
}

function interpret(
  { message, details }: GoogleStatus,
  status: string,
  classify: GoogleClassifier | undefined,
): { kind: FailureKind | undefined; details: FailureDetails } {
  const info = details.find(({ reason }) => reason);
  const code = status || undefined;
  // A bad key is 400, like any other bad argument.
  if (/^API_KEY_(INVALID|EXPIRED)$/.test(info?.reason ?? '') || /^API key (not valid|expired)/.test(message)) {
    return { kind: 'unauthorized', details: { code } };
  }
  if (info?.reason === 'BILLING_DISABLED') return { kind: 'no-credit', details: { code } };
  // A limit per minute passes by waiting; one per day or month does not.
  if (status === 'RESOURCE_EXHAUSTED' && /per ?(day|month)/i.test(`${message} ${info?.metadata?.quota_limit}`)) {
    const limit = Number(info?.metadata?.quota_limit_value) || 0;
    return { kind: 'quota-exceeded', details: { code, quota: { used: 0, limit, resetTime: 0, unit: 'requests' } } };
  }
  const delay = Number.parseFloat(details.find(({ retryDelay }) => retryDelay)?.retryDelay ?? '');
  return {
    kind: classify?.(status, message) ?? STATUSES.find(([name]) => name === status)?.[1],
    details: { code, retryAfterSeconds: delay >= 0 ? delay : undefined },
  };
}
