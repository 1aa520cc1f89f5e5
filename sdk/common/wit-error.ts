import { type ErrorCode, PatchbayError } from './error.ts';

export interface WitError {
  readonly tag: ErrorCode;
  readonly val?: unknown;
  /** From a provider in this process: what the vendor said. */
  readonly failure?: { readonly text: string };
}

function isWitError(value: unknown): value is WitError {
  return typeof value === 'object' && value !== null && 'tag' in value && typeof value.tag === 'string';
}

/** A provider's sources throw the error itself, and a component's bindings wrap it as the `payload` of another. */
export function witErrorIn(thrown: unknown): WitError | undefined {
  const inner = typeof thrown === 'object' && thrown !== null && 'payload' in thrown ? thrown.payload : thrown;
  return isWitError(inner) ? inner : undefined;
}

export function explain({ tag, val, failure }: WitError): string {
  if (typeof val === 'string') return val;
  return failure ? `${explainFigures(tag, val)} (${failure.text})` : explainFigures(tag, val);
}

function explainFigures(tag: ErrorCode, val: unknown): string {
  if (tag === 'rate-limited') return `try again in ${val} s`;
  if (tag === 'text-too-long') return `the limit is ${val} characters`;
  if (tag === 'insufficient-credits') return "the account's balance is empty";
  if (typeof val === 'object' && val !== null && 'used' in val && 'limit' in val && 'unit' in val) {
    return val.limit ? `${val.used} of ${val.limit} ${val.unit} are used` : "the account's quota is spent";
  }
  return String(val);
}

/** `golem:vector` has only text in its cases, so there the seconds end the message. */
export function retryAfterOf({ tag, val }: WitError): number | undefined {
  if (tag !== 'rate-limited') return undefined;
  return typeof val === 'number' ? val : Number(/try again in (\d+) s$/.exec(String(val))?.[1]) || undefined;
}

/** Anything but a WIT error is left as it is. */
export function toLibraryError(thrown: unknown): unknown {
  const error = thrown instanceof PatchbayError ? undefined : witErrorIn(thrown);
  return error
    ? new PatchbayError(error.tag, explain(error), { cause: error, retryAfter: retryAfterOf(error) })
    : thrown;
}
