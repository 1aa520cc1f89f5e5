import type { CallScope } from '../../shared/runtime/call-scope.ts';
import type { Implementation } from '../../shared/runtime/exports.ts';
import { PatchbayError } from './error.ts';
import type { Closable } from './types.ts';

/** Where a client's calls go: to a provider's sources in this process, or to a component's imports. */
export interface Backend<Exports> {
  /** Each call has a channel of its own, and so has each stream, voice or other resource. */
  open(scope?: Omit<CallScope, 'signal'>): Channel<Exports>;
  /** Lets the caller's other work run, where there can be any. */
  readonly breathe?: (() => Promise<void> | undefined) | undefined;
  /** Has `close` end something that outlives a call. Returns what takes that back. */
  onClose(end: () => Promise<void>): () => void;
  close(): Promise<void>;
}

/** `stopped` fires with the call's signal, and when the client is closed. */
export type Work<Exports, T> = (exports: Exports, stopped: AbortSignal | undefined) => Promise<T> | T;

export interface Channel<Exports> {
  /** Turns a WIT error into a `PatchbayError`. If the signal fires, the channel's requests are closed. */
  run<T>(signal: AbortSignal | undefined, work: Work<Exports, T>): Promise<T>;
  /** Closes the channel's requests. Later calls are not affected. */
  interrupt(): void;
}

/** A WIT interface whose functions may or may not be `async`, and which takes back the resources that it gave. */
export type Interface<Generated> = {
  [Name in keyof Implementation<Generated> as Name extends Capitalize<Name & string>
    ? never
    : Name]: Implementation<Generated>[Name] extends (...args: infer Args) => infer Result
    ? { method(...args: { [At in keyof Args]: Passed<Args[At]> }): Result }['method']
    : never;
};

type Passed<Value> = Value extends Disposable
  ? Implementation<Value>
  : 'vocabulary' extends keyof Value
    ? { [Name in keyof Value]: Passed<Value[Name]> }
    : Value;

/** Gives a component's resource back. In this process there is nothing to give back. */
export function drop(handle: object): void {
  const dispose: unknown = Reflect.get(handle, Symbol.dispose ?? Symbol.for('dispose'));
  if (typeof dispose === 'function') dispose.call(handle);
}

export function closable(close: () => Promise<void>): Closable {
  let closing: Promise<void> | undefined;
  const once = (): Promise<void> => (closing ??= close());
  return { close: once, [Symbol.asyncDispose]: once };
}

export function clientClosed(): PatchbayError {
  return new PatchbayError('invalid-params', 'the client is closed');
}

/** What a client has to end when it is closed. */
export class Endings {
  readonly #all = new Set<() => Promise<void>>();

  add(end: () => Promise<void>): () => void {
    this.#all.add(end);
    return () => void this.#all.delete(end);
  }

  async run(): Promise<void> {
    await Promise.allSettled(Array.from(this.#all, (end) => end()));
  }
}
