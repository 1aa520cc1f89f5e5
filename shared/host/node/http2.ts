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
      let socket = dial(url);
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
        if (url.protocol !== 'https:') {
          if (!(await within(answersGreeting(socket, signal), url.host, timeoutMs))) return void hangUp();
          socket.destroy();
          socket = dial(url);
        }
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

const SETTINGS_FRAME = 4;
const GREETING = Buffer.from('PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\0\x04\0\0\0\0\0', 'latin1');

/**
 * TLS says what a server speaks. Without it, one that does not know the greeting refuses it or hangs up. This is asked
 * outside a session, since Bun reads such a refusal as a frame, and ends the process.
 */
function answersGreeting(socket: Socket, signal: AbortSignal): Promise<boolean> {
  return new Promise((resolve, reject) => {
    let reply = Buffer.alloc(0);
    signal.addEventListener('abort', () => reject(cancelled()));
    socket.on('error', reject).on('close', () => resolve(false));
    socket.once('connect', () =>
      socket
        .off('error', reject)
        .on('error', () => resolve(false))
        .write(GREETING),
    );
    socket.on('data', (part: Buffer) => {
      reply = Buffer.concat([reply, part]);
      if (reply.length > 3) resolve(reply[3] === SETTINGS_FRAME);
    });
  });
}

function handshake(url: URL, socket: Socket, signal: AbortSignal): Promise<ClientHttp2Session | undefined> {
  return new Promise((resolve, reject) => {
    function greet(): void {
      const session = connect(url.origin, { createConnection: () => socket, settings: { enablePush: false } });
      const refused = (error?: Error): void => reject(error ?? new Error('it closed before HTTP/2 began'));
      socket.off('error', reject).on('error', refused);
      session.on('error', refused).on('close', refused);
      session.once('remoteSettings', () => resolve(session));
    }
    signal.addEventListener('abort', () => reject(cancelled()));
    socket.on('error', reject);
    if (!(socket instanceof TLSSocket)) socket.once('connect', greet);
    else socket.once('secureConnect', () => (socket.alpnProtocol === 'h2' ? greet() : resolve(undefined)));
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
