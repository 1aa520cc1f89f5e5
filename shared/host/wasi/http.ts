import { handle } from 'wasi:http/outgoing-handler@0.2.12';
import {
  Fields,
  type FutureIncomingResponse,
  type IncomingResponse,
  type Method,
  OutgoingBody,
  OutgoingRequest,
} from 'wasi:http/types@0.2.12';
import { fromUtf8, utf8 } from '../../bytes/bytes.ts';
import { cancelled, Failure, isFailure } from '../../errors/failure.ts';
import { connectionBroke, notConnected, timedOut } from '../faults.ts';
import type { HttpMethod, HttpReply, HttpRequest } from '../port.ts';
import { caseOf, type WitCase } from './payload.ts';
import { wait } from './reactor.ts';
import { flush, type Link, read, untilReady, write } from './streams.ts';

const METHODS: Record<HttpMethod, Method> = {
  GET: { tag: 'get' },
  HEAD: { tag: 'head' },
  POST: { tag: 'post' },
  PUT: { tag: 'put' },
  PATCH: { tag: 'patch' },
  DELETE: { tag: 'delete' },
};

const NEVER_SENT = /^(DNS-|destination-|TLS-|connection-(refused|timeout|limit-reached)$|HTTP-request-denied$)/;
const WILL_NOT_MEND = /^(TLS-certificate-error|destination-IP-prohibited|HTTP-request-denied)$/;

export async function sendOverWasi(request: HttpRequest): Promise<HttpReply> {
  if (request.signal?.aborted) throw cancelled();
  const { future, body } = start(request);

  // One signal ends every wait of the exchange. That drops their pollables, so the parent handles can follow.
  const exchange = new AbortController();
  const link: Link = { peer: request.url.host, timeoutMs: request.timeoutMs, signal: exchange.signal };
  const handles: Disposable[] = [future];
  let sourceFault: unknown;
  function close(): void {
    request.signal?.removeEventListener('abort', close);
    exchange.abort();
    for (const held of handles.splice(0).reverse()) held[Symbol.dispose]();
  }
  function fail(thrown: unknown): never {
    close();
    throw sourceFault ?? thrown;
  }
  request.signal?.addEventListener('abort', close);

  const uploading = new AbortController();
  exchange.signal.addEventListener('abort', () => uploading.abort());
  upload(body, request.body, link).then(
    () => uploading.abort(),
    (thrown: unknown) => {
      uploading.abort();
      // When the peer stops reading, the reply or its error says why.
      if (isFailure(thrown, 'network') || isFailure(thrown, 'cancelled')) return;
      sourceFault = thrown;
      close();
    },
  );

  try {
    // The wait for the first byte starts once the body is out; until then the upload has its own timeouts.
    await wait(future.subscribe(), Number.POSITIVE_INFINITY, uploading.signal);
    const response = await responseOf(future, link);
    handles.push(response);
    const headers = headersOf(response);
    const incoming = response.consume();
    const stream = incoming.stream();
    handles.push(incoming, stream);
    return { status: response.status(), headers, read: () => read(stream, link).catch(fail), close };
  } catch (thrown) {
    return fail(thrown);
  }
}

function start({ method, url, headers }: HttpRequest): { future: FutureIncomingResponse; body: OutgoingBody } {
  let outgoing: OutgoingRequest | undefined;
  try {
    outgoing = new OutgoingRequest(
      Fields.fromList(Object.entries(headers).map(([name, value]) => [name, utf8(value)])),
    );
    outgoing.setMethod(METHODS[method]);
    outgoing.setScheme({ tag: url.protocol === 'https:' ? 'HTTPS' : 'HTTP' });
    outgoing.setAuthority(url.host);
    outgoing.setPathWithQuery(url.pathname + url.search);
  } catch (thrown) {
    outgoing?.[Symbol.dispose]();
    const part = outgoing ? 'address' : `headers (${caseOf(thrown).tag})`;
    throw new Failure('invalid-input', `this host refuses the ${part} of a request to ${url.host}`);
  }
  const body = outgoing.body();
  try {
    return { future: handle(outgoing, undefined), body };
  } catch (thrown) {
    body[Symbol.dispose]();
    throw transportFault(caseOf(thrown), url.host);
  }
}

async function upload(body: OutgoingBody, source: HttpRequest['body'], link: Link): Promise<void> {
  const stream = body.write();
  try {
    let written = false;
    for await (const chunk of source) {
      await write(stream, chunk, link);
      written = true;
    }
    if (written) await flush(stream, link);
  } catch (thrown) {
    stream[Symbol.dispose]();
    body[Symbol.dispose]();
    throw thrown;
  }
  stream[Symbol.dispose]();
  try {
    OutgoingBody.finish(body, undefined);
  } catch (thrown) {
    throw transportFault(caseOf(thrown), link.peer);
  }
}

async function responseOf(future: FutureIncomingResponse, link: Link): Promise<IncomingResponse> {
  for (;;) {
    if (link.signal?.aborted) throw cancelled();
    const outcome = future.get();
    if (outcome?.tag === 'err') throw connectionBroke(link.peer, 'the host lost the reply');
    if (outcome?.val.tag === 'ok') return outcome.val.val;
    if (outcome?.val.val.tag === 'connection-read-timeout') throw timedOut(link.peer, link.timeoutMs);
    if (outcome) throw transportFault(outcome.val.val, link.peer);
    await untilReady(future.subscribe(), link);
  }
}

function headersOf(response: IncomingResponse): Map<string, string> {
  const fields = response.headers();
  const entries = fields.entries();
  fields[Symbol.dispose]();
  return new Map(entries.map(([name, value]) => [name.toLowerCase(), fromUtf8(value)]));
}

function transportFault({ tag, val }: WitCase, peer: string): Failure {
  if (tag === 'HTTP-request-denied') return notConnected(peer, "it is not among this host's allowed addresses", false);
  const cause = tag.replaceAll('-', ' ') + (typeof val === 'string' ? ` (${val})` : '');
  return NEVER_SENT.test(tag) ? notConnected(peer, cause, !WILL_NOT_MEND.test(tag)) : connectionBroke(peer, cause);
}
