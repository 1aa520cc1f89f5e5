/** A WIT error, as a real `Error`. */
export class ComponentError extends Error {
  override readonly name = 'ComponentError';
  /** The case of the WIT variant, such as `rate-limited`. */
  readonly tag: string;
  /** What the case carries: mostly the message, but also seconds, a limit or quota figures. */
  readonly val: unknown;

  constructor(tag: string, val: unknown) {
    super(`${tag}: ${explain(tag, val)}`);
    this.tag = tag;
    this.val = val;
  }
}

function explain(tag: string, val: unknown): string {
  if (tag === 'rate-limited' && typeof val === 'number') return `try again in ${val} s`;
  if (tag === 'text-too-long') return `the limit is ${val} characters`;
  if (tag === 'insufficient-credits') return "the account's balance is empty";
  if (typeof val === 'object' && val !== null && 'used' in val && 'limit' in val && 'unit' in val) {
    return val.limit ? `${val.used} of ${val.limit} ${val.unit} are used` : "the account's quota is spent";
  }
  return String(val);
}

/** jco throws a WIT error as the `payload` of an error whose message says nothing. A trap is left as it is. */
export function translateError(thrown: unknown): unknown {
  if (!(thrown instanceof Error && 'payload' in thrown)) return thrown;
  const { payload } = thrown;
  if (typeof payload !== 'object' || payload === null || !('tag' in payload)) return thrown;
  return new ComponentError(String(payload.tag), 'val' in payload ? payload.val : undefined);
}
