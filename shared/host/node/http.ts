import { Agent as HttpAgent, request as httpRequest } from 'node:http';
import { Agent as HttpsAgent, request as httpsRequest } from 'node:https';
import { cancelled } from '../../errors/failure.ts';
import type { HttpReply, HttpRequest } from '../port.ts';
import { exchange } from './exchange.ts';
import { nodeHttp2 } from './http2.ts';

/** One client's way of sending requests, with the connections that it keeps. */
export interface HttpTransport {
  send(request: HttpRequest): Promise<HttpReply>;
  close(): void;
}

// Under the five seconds after which many servers hang up. Idle connections do not keep the process alive.
const KEEP_ALIVE = { keepAlive: true, timeout: 4000, noDelay: true };

/** HTTP/1.1 over connections that are kept alive, and HTTP/2 for the requests that ask for it. */
export function nodeHttp(): HttpTransport {
  const [plain, secure] = [new HttpAgent(KEEP_ALIVE), new HttpsAgent(KEEP_ALIVE)];
  const http2 = nodeHttp2();

  async function overHttp1(request: HttpRequest): Promise<HttpReply> {
    const { method, url, headers, signal } = request;
    if (signal?.aborted) throw cancelled();
    const outgoing =
      url.protocol === 'https:'
        ? httpsRequest(url, { method, headers, agent: secure })
        : httpRequest(url, { method, headers, agent: plain });
    return exchange(outgoing, request, ({ receive }) => {
      outgoing.on('response', (incoming) => receive(incoming.statusCode ?? 0, incoming.headers, incoming));
    });
  }

  async function preferringHttp2(request: HttpRequest): Promise<HttpReply> {
    if (request.signal?.aborted) throw cancelled();
    return (await http2.send(request)) ?? overHttp1(request);
  }

  return {
    send: (request) => (request.prefersHttp2 ? preferringHttp2(request) : overHttp1(request)),
    close() {
      plain.destroy();
      secure.destroy();
      http2.close();
    },
  };
}
