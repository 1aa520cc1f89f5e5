import { type ErrorCode, PatchbayError } from '../common/error.ts';
import { explain, retryAfterOf, witErrorIn } from '../common/wit-error.ts';

/** What `load`'s functions throw: a `PatchbayError` that also has the WIT error's two parts. */
export class ComponentError extends PatchbayError {
  override readonly name = 'ComponentError';
  /** The case of the WIT variant, such as `rate-limited`. */
  readonly tag: string;
  /** What the case carries: mostly the message, but also seconds, a limit or quota figures. */
  readonly val: unknown;

  constructor(tag: ErrorCode | (string & {}), val: unknown, argument?: string) {
    const error = witErrorIn({ tag, val }) ?? { tag: 'internal-error', val };
    super(error.tag, explain(error), { argument, retryAfter: retryAfterOf(error) });
    this.tag = tag;
    this.val = val;
  }
}

/** jco throws a WIT error as the `payload` of an error whose message says nothing. A trap is left as it is. */
export function translateError(thrown: unknown): unknown {
  const error = witErrorIn(thrown);
  return error ? new ComponentError(error.tag, error.val) : thrown;
}
