import { type ClientRequest, request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { cancelled, toFailure } from '../../errors/failure.ts';
import type { HttpReply, HttpRequest } from '../port.ts';
import { readerOf, within } from './streams.ts';

export async function sendOverNode(request: HttpRequest): Promise<HttpReply> {
  const { method, url, headers, timeoutMs, signal } = request;
  if (signal?.aborted) throw cancelled();
  const outgoing = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, { method, headers });
  let cause: unknown;
  function close(): void {
    signal?.removeEventListener('abort', close);
    outgoing.destroy();
  }
  function fail(thrown: unknown): never {
    close();
    throw signal?.aborted ? cancelled() : (cause ?? thrown);
  }
  signal?.addEventListener('abort', close);

  const response = new Promise<IncomingMessage>((resolve, reject) => {
    outgoing.on('response', resolve).on('error', reject);
  });
  const uploaded = upload(outgoing, request).catch((thrown: unknown) => {
    if (outgoing.destroyed) return;
    cause = toFailure(thrown);
    close();
  });
  await Promise.race([uploaded, response.catch(() => undefined)]);
  const incoming = await within(response, url.host, timeoutMs).catch(fail);
  const read = readerOf(incoming, url.host, timeoutMs);
  return {
    status: incoming.statusCode ?? 0,
    headers: new Map(Object.entries(incoming.headers).map(([name, value]) => [name, String(value)])),
    read: () => read().catch(fail),
    close,
  };
}

async function upload(outgoing: ClientRequest, { body, url, timeoutMs }: HttpRequest): Promise<void> {
  const closed = new Promise<void>((resolve) => outgoing.once('close', resolve));
  for await (const chunk of body) {
    if (outgoing.destroyed) return;
    if (outgoing.write(chunk)) continue;
    const drained = new Promise<void>((resolve) => outgoing.once('drain', resolve));
    await within(Promise.race([drained, closed]), url.host, timeoutMs);
  }
  outgoing.end();
}
