import { type ClientRequest, Agent as HttpAgent, request as httpRequest, type IncomingMessage } from 'node:http';
import { Agent as HttpsAgent, request as httpsRequest } from 'node:https';
import { cancelled, toFailure } from '../../errors/failure.ts';
import { timedOut } from '../faults.ts';
import type { HttpReply, HttpRequest } from '../port.ts';
import { BodyReader } from './body-reader.ts';
import { socketFault } from './streams.ts';

/** One client's way of sending requests, with the connections that it keeps. */
export interface HttpTransport {
  send(request: HttpRequest): Promise<HttpReply>;
  close(): void;
}

// Under the five seconds after which many servers hang up. Idle connections do not keep the process alive.
const KEEP_ALIVE = { keepAlive: true, timeout: 4000, noDelay: true };

/** HTTP/1.1, over connections that are kept alive. */
export function nodeHttp(): HttpTransport {
  const [plain, secure] = [new HttpAgent(KEEP_ALIVE), new HttpsAgent(KEEP_ALIVE)];
  return {
    async send(request) {
      const { method, url, headers, signal } = request;
      if (signal?.aborted) throw cancelled();
      const outgoing =
        url.protocol === 'https:'
          ? httpsRequest(url, { method, headers, agent: secure })
          : httpRequest(url, { method, headers, agent: plain });
      return exchange(outgoing, request);
    },
    close() {
      plain.destroy();
      secure.destroy();
    },
  };
}

function exchange(outgoing: ClientRequest, request: HttpRequest): Promise<HttpReply> {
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
      fail(cancelled());
    }

    function receive(incoming: IncomingMessage): void {
      alive();
      const reader = new BodyReader(incoming, alive);
      body = reader;
      incoming.on('error', fail).on('end', () => {
        finish();
        // A server may answer before it has read all of the request, and then the connection is of no further use.
        if (!outgoing.writableEnded) outgoing.destroy();
      });
      const headers = new Map<string, string>();
      for (const name in incoming.headers) headers.set(name, String(incoming.headers[name]));
      resolve({ status: incoming.statusCode ?? 0, headers, read: () => reader.read(), close });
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
    outgoing.on('response', receive).on('error', fail);
    upload().catch((thrown: unknown) => fail(toFailure(thrown)));
  });
}

const PORTION_BYTES = 1024 * 1024;

function drained(outgoing: ClientRequest): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      outgoing.off('drain', done).off('close', done);
      resolve();
    };
    outgoing.on('drain', done).on('close', done);
  });
}
