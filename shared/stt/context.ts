import type { Durable } from '../durability/durable.ts';
import type { Host } from '../host/port.ts';
import type { Call } from '../runtime/exports.ts';
import type { SttProvider } from './provider.ts';
import type { OpenStreams } from './streams/open-streams.ts';

/** What every part of a transcription component is built from. */
export interface SttContext {
  readonly provider: SttProvider;
  readonly durable: Durable;
  readonly call: Call;
  readonly breathe: Host['breathe'];
  readonly streams: OpenStreams;
}
