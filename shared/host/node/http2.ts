import { type ClientHttp2Session, type ClientHttp2Stream, connect } from 'node:http2';
import { connect as connectTcp, isIP, type Socket } from 'node:net';
import { connect as connectTls, TLSSocket } from 'node:tls';
import { cancelled } from '../../errors/failure.ts';
import type { HttpReply, HttpRequest } from '../port.ts';
import { forwardAbort } from '../signals.ts';
import { exchange } from './exchange.ts';
import { socketFault, within } from './streams.ts';

export interface Http2Transport {
  /** `undefined` if the server does not speak HTTP/2, and then none of the request has been read or sent. */
  send(request: HttpRequest): Promise<HttpReply | undefined>;
  close(): void;
}

/** A connection for each request, which ends with it: Amazon Transcribe takes only one stream on each. */
export function nodeHttp2(): Http2Transport {
  const open = new Set<AbortController>();
  return {
    async send(request) {
      const { url, timeoutMs } = request;
      const socket = dial(url);
      const controller = new AbortController();
      const { signal } = controller;
      const unlink = forwardAbort(request.signal, controller);
      open.add(controller);
      function hangUp(): void {
        open.delete(controller);
        unlink();
        socket.destroy();
      }
      try {
        const session = await within(handshake(url, socket, signal), url.host, timeoutMs);
        if (signal.aborted) throw cancelled();
        if (!session) return void hangUp();
        // Node reports the close from within its own reading of the socket, which must be over first.
        const stream = openStream(session, request).on('close', () => setImmediate(hangUp));
        return await overStream(stream, { ...request, signal });
      } catch (thrown) {
        hangUp();
        throw socketFault(thrown, url.host);
      }
    },
    close() {
      for (const controller of open) controller.abort();
    },
  };
}

function dial(url: URL): Socket {
  const host = url.hostname.replace(/^\[|\]$/g, '');
  if (url.protocol !== 'https:') return connectTcp({ host, port: Number(url.port || 80) });
  const servername = isIP(host) ? undefined : host;
  return connectTls({ host, port: Number(url.port || 443), servername, ALPNProtocols: ['h2', 'http/1.1'] });
}

/** TLS says what the server speaks. Without it, a server that does not know our greeting refuses it or hangs up. */
function handshake(url: URL, socket: Socket, signal: AbortSignal): Promise<ClientHttp2Session | undefined> {
  return new Promise((resolve, reject) => {
    const isSecure = socket instanceof TLSSocket;
    function greet(): void {
      const session = connect(url.origin, { createConnection: () => socket, settings: { enablePush: false } });
      const refused = (error?: Error): void =>
        isSecure ? reject(error ?? new Error('it closed before HTTP/2 began')) : resolve(undefined);
      socket.off('error', reject).on('error', refused);
      session.on('error', refused).on('close', refused);
      session.once('remoteSettings', () => resolve(session));
    }
    signal.addEventListener('abort', () => reject(cancelled()));
    socket.on('error', reject);
    if (isSecure) socket.once('secureConnect', () => (socket.alpnProtocol === 'h2' ? greet() : resolve(undefined)));
    else socket.once('connect', greet);
  });
}

function openStream(session: ClientHttp2Session, { method, url, headers }: HttpRequest): ClientHttp2Stream {
  // Node's own authority would name the default port too, which is not what a signature covers.
  const target = { ':method': method, ':authority': url.host, ':path': url.pathname + url.search };
  return session.request({ ...target, ...headers }, { endStream: false });
}

function overStream(stream: ClientHttp2Stream, request: HttpRequest): Promise<HttpReply> {
  return exchange(stream, request, ({ receive, fail }) => {
    const cutOff = (): void => fail(new Error('the stream closed before the reply had ended'));
    // Node ends a stream that was cancelled, or whose connection was lost, as if it were complete.
    stream.on('end', () => stream.rstCode && cutOff()).on('close', cutOff);
    stream.on('response', ({ ':status': status = 0, ...headers }) => receive(status, headers, stream));
  });
}
