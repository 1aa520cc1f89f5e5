/** The WIT error that an imported function returned. Anything else is thrown on. */
export function payloadOf(thrown: unknown): unknown {
  if (typeof thrown === 'object' && thrown !== null && 'payload' in thrown) return thrown.payload;
  throw thrown;
}

export interface WitCase {
  readonly tag: string;
  readonly val?: unknown;
}

/** The same, for an error that is an enum or a variant. */
export function caseOf(thrown: unknown): WitCase {
  const payload = payloadOf(thrown);
  if (typeof payload === 'object' && payload !== null && 'tag' in payload) {
    return { tag: String(payload.tag), val: 'val' in payload ? payload.val : undefined };
  }
  return { tag: String(payload) };
}
