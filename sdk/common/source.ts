import { classOf, mustBe } from './arguments.ts';
import type { Source } from './types.ts';

/** The caller's text or audio, item by item. */
export interface SourceReader {
  next(): Promise<IteratorResult<unknown>> | IteratorResult<unknown>;
  /** Tells the source that no more is wanted. */
  cancel(): Promise<unknown>;
}

/** A whole text or recording counts as a source of one item. */
export function readSource(source: unknown, argument: string): SourceReader {
  const isWhole = ['String', 'ArrayBuffer', 'Blob', 'File'].includes(classOf(source)) || ArrayBuffer.isView(source);
  if (isWhole) return readItems([source]);
  if (!isSource(source)) throw mustBe(argument, 'an iterable or an async iterable', source);
  if (isWebStream(source)) return readWebStream(source);
  return isNodeStream(source) ? readNodeStream(source) : readItems(source);
}

function readItems(source: Source<unknown>): SourceReader {
  const items = Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  return { next: () => items.next(), cancel: async () => items.return?.() };
}

// An iterator that is waiting for an item ends only when that comes, so streams are ended by their own means.

function readWebStream(stream: ReadableStream<unknown>): SourceReader {
  const reader = stream.getReader();
  return {
    async next() {
      const { done, value } = await reader.read();
      return done ? { done, value } : { value };
    },
    cancel: () => reader.cancel(),
  };
}

function readNodeStream(stream: Source<unknown> & NodeStream): SourceReader {
  // With no listener, an error before the first read would end the process. That read still throws it.
  stream.on('error', () => undefined);
  const items = readItems(stream);
  return {
    next: items.next,
    cancel() {
      // Destroying an HTTP request would take with it the socket on which it is to be answered.
      if (!('httpVersion' in stream)) stream.destroy();
      return items.cancel();
    },
  };
}

interface NodeStream {
  on(event: 'error', listener: () => void): unknown;
  destroy(): unknown;
}

function isSource(value: unknown): value is Source<unknown> {
  return typeof value === 'object' && value !== null && (Symbol.asyncIterator in value || Symbol.iterator in value);
}

function isWebStream(value: object): value is ReadableStream<unknown> {
  return 'getReader' in value;
}

function isNodeStream(value: object): value is NodeStream {
  return 'on' in value && 'destroy' in value;
}
