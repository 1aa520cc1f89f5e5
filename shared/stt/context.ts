import type { Durable } from '../durability/durable.ts';
import type { Call } from '../runtime/exports.ts';
import type { SttProvider } from './provider.ts';

export interface SttContext {
  readonly provider: SttProvider;
  readonly durable: Durable;
  readonly call: Call;
}
