import { request as forward } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { serve } from './server.ts';

/**
 * Stands in front of every loopback address in a backend's settings, and returns settings that name it instead.
 * While `fault` is set, it answers in the backend's place: it gets the request, the response, and `passOn()`, which
 * fetches the backend's own reply.
 */
export async function faultProxy(backendEnv) {
  const proxy = { fault: undefined, faulted: [] };
  let settings = JSON.stringify(backendEnv);
  const servers = [];
  for (const origin of new Set(settings.match(/http:\/\/127\.0\.0\.1:\d+/g))) {
    const server = await serve((request, response) => {
      const passOn = () => fetchFrom(origin, request);
      if (!proxy.fault) return passOn();
      proxy.faulted.push(`${request.method} ${request.path}`);
      return proxy.fault(request, response, passOn);
    });
    servers.push(server);
    settings = settings.replaceAll(origin, server.url);
  }
  return Object.assign(proxy, { env: JSON.parse(settings), servers });
}

function fetchFrom(origin, { method, headers, body, raw }) {
  return new Promise((resolve, reject) => {
    const answer = async (reply) => {
      const {
        'content-length': _length,
        'transfer-encoding': _coding,
        connection: _connection,
        ...kept
      } = reply.headers;
      // A reply may name the server's own address, as Pinecone's does.
      const text = (await buffer(reply)).toString('latin1').replaceAll(new URL(origin).host, headers.host);
      resolve({ status: reply.statusCode, headers: kept, body: Buffer.from(text, 'latin1') });
    };
    // The Host header goes on unchanged, since a signature may cover it.
    forward(origin + raw.url, { method, headers, agent: false }, answer)
      .on('error', reject)
      .end(body);
  });
}
