import { bytesOf, concat } from '../../bytes/bytes.ts';
import { cancelled } from '../../errors/failure.ts';
import type { HttpReply, HttpRequest } from '../port.ts';
import { forwardAbort } from '../signals.ts';
import type { HttpTransport } from './http.ts';
import { socketFault, within } from './streams.ts';

export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

/** Sends through the caller's `fetch`, which keeps its own connections. */
export function overFetch(fetch: Fetch): HttpTransport {
  return { send: (request) => send(fetch, request), close() {} };
}

async function send(fetch: Fetch, request: HttpRequest): Promise<HttpReply> {
  const { method, url, timeoutMs, signal } = request;
  // Whole, since not every `fetch` can stream a request. It works out the length itself.
  const parts: Uint8Array[] = [];
  for await (const part of request.body) parts.push(part);
  const { 'content-length': _, ...given } = request.headers;
  if (signal?.aborted) throw cancelled();

  const controller = new AbortController();
  const unlink = forwardAbort(signal, controller);
  function close(): void {
    unlink();
    controller.abort();
  }
  async function waitFor<T>(event: () => Promise<T>): Promise<T> {
    try {
      return await within(event().catch(withCause), url.host, timeoutMs);
    } catch (thrown) {
      close();
      throw signal?.aborted ? cancelled() : socketFault(thrown, url.host);
    }
  }

  const init: RequestInit = {
    method,
    headers: { 'accept-encoding': 'identity', ...given },
    body: parts.length > 0 ? bytesOf(concat(parts)) : undefined,
    redirect: 'manual',
    signal: controller.signal,
  };
  const response = await waitFor(async () => fetch(url.href, init));
  const headers = new Map(response.headers);
  // If a server compresses all the same, `fetch` undoes that and the length no longer holds.
  if (headers.has('content-encoding')) headers.delete('content-length');
  const reader = response.body?.getReader();
  async function read(): Promise<Uint8Array | undefined> {
    const next = reader && (await waitFor(() => reader.read()));
    return next?.value?.length === 0 ? read() : next?.value;
  }
  return { status: response.status, headers, read, close };
}

/** `fetch` says only "fetch failed", and keeps the socket's error in `cause`. */
function withCause(thrown: unknown): never {
  throw thrown instanceof Error && thrown.cause instanceof Error ? thrown.cause : thrown;
}
