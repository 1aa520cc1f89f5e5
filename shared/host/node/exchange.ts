import type { IncomingHttpHeaders } from 'node:http';
import type { Readable, Writable } from 'node:stream';
import { cancelled, toFailure } from '../../errors/failure.ts';
import { timedOut } from '../faults.ts';
import type { HttpReply, HttpRequest } from '../port.ts';
import { BodyReader } from './body-reader.ts';
import { socketFault } from './streams.ts';

/** How a protocol tells the exchange what the server did. */
export interface ExchangeEvents {
  receive(status: number, headers: IncomingHttpHeaders, body: Readable): void;
  fail(thrown: unknown): void;
}

/** Sends a request's body while it reads the reply, within the timeout and until the signal fires. */
export function exchange(
  outgoing: Writable,
  request: HttpRequest,
  listen: (events: ExchangeEvents) => void,
): Promise<HttpReply> {
  const { url, timeoutMs, signal } = request;
  return new Promise((resolve, reject) => {
    let body: BodyReader | undefined;
    let isClosed = false;
    // One timer, put back by each sign of life. It counts only while we wait for the server, and not for our own side.
    let waitsForUs = false;
    const timer = setTimeout(() => {
      if (waitsForUs || (body && !body.isWaiting)) timer.refresh();
      else fail(timedOut(url.host, timeoutMs));
    }, timeoutMs);
    const alive = (): void => void (isClosed || timer.refresh());

    function finish(): void {
      isClosed = true;
      clearTimeout(timer);
      signal?.removeEventListener('abort', close);
    }

    function fail(thrown: unknown): void {
      if (isClosed) return;
      finish();
      const failure = socketFault(thrown, url.host);
      reject(failure);
      body?.fail(failure);
      outgoing.destroy();
    }

    function close(): void {
      if (!isClosed) fail(cancelled());
    }

    function receive(status: number, fields: IncomingHttpHeaders, incoming: Readable): void {
      alive();
      const reader = new BodyReader(incoming, alive);
      body = reader;
      incoming.on('error', fail).on('end', () => {
        finish();
        // A server may answer before it has read all of the request, and then the connection is of no further use.
        if (!outgoing.writableEnded) outgoing.destroy();
      });
      const headers = new Map<string, string>();
      for (const name in fields) headers.set(name, String(fields[name]));
      resolve({ status, headers, read: () => reader.read(), close });
    }

    async function upload(): Promise<void> {
      waitsForUs = true;
      for await (const chunk of request.body) {
        if (isClosed) return;
        waitsForUs = false;
        // In portions, so that a large body's progress can be seen.
        for (let at = 0; at < chunk.length && !isClosed; at += PORTION_BYTES) {
          alive();
          if (!outgoing.write(chunk.subarray(at, at + PORTION_BYTES))) await drained(outgoing);
        }
        waitsForUs = true;
      }
      waitsForUs = false;
      alive();
      if (!isClosed) outgoing.end();
    }

    signal?.addEventListener('abort', close);
    outgoing.on('error', fail);
    listen({ receive, fail });
    upload().catch((thrown: unknown) => fail(toFailure(thrown)));
  });
}

const PORTION_BYTES = 1024 * 1024;

function drained(outgoing: Writable): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      outgoing.off('drain', done).off('close', done);
      resolve();
    };
    outgoing.on('drain', done).on('close', done);
  });
}
