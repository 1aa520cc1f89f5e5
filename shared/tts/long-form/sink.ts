import type { Step } from '../../durability/durable.ts';

/** Where long audio goes. Nothing appears at the location until `finish`. */
export interface Sink {
  write(bytes: Uint8Array): Promise<void>;
  /** Lays the header over the start of what was written, and makes the whole visible. */
  finish(header: Uint8Array): Promise<void>;
  discard(): Promise<void>;
}

export function sinkStep(action: string, args: object): Step {
  return { name: `golem:tts/advanced::synthesize-long-form/${action}`, kind: 'write', args };
}

/** The first write holds the whole of the provisional header. */
export function withHeader(parts: readonly Uint8Array[], header: Uint8Array): readonly Uint8Array[] {
  parts[0]?.set(header);
  return parts;
}
