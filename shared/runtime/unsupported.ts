import { Failure } from '../errors/failure.ts';
import type { Call } from './exports.ts';

/** An exported function that only returns the interface's unsupported error. */
export function unsupported(call: Call, name: string): () => Promise<never> {
  return () =>
    call(() => {
      throw new Failure('unsupported', `this component does not support ${name}`);
    });
}
