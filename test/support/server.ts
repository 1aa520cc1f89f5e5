import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createTcpServer } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { closedAfterTest } from './cleanup.ts';

/**
 * An HTTP server on a loopback port.
 *
 * A handler gets `{ method, path, query, headers, body, json(), form(), raw }` and the Node response. It returns
 * `{ status?, headers?, json | body }`, or nothing if it has answered by itself. If it throws, so does `close`.
 *
 * `requests` lists what arrived. `next(...replies)` queues replies or handlers that go before the usual one.
 */
export async function serve(handler) {
  const requests = [];
  const queued = [];
  const faults = [];
  const server = createServer(async (incoming, response) => {
    const body = await buffer(incoming).catch(() => undefined);
    if (!body) return;
    const request = toRequest(incoming, body);
    requests.push(request);
    try {
      const answer = queued.shift() ?? handler;
      const reply = typeof answer === 'function' ? await answer(request, response) : answer;
      if (reply && reply !== response) send(response, reply);
    } catch (thrown) {
      faults.push(thrown);
      response.destroy();
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return closedAfterTest({
    url: `http://127.0.0.1:${server.address().port}`,
    requests,
    next: (...replies) => queued.push(...replies),
    async close() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
      if (faults.length > 0) throw faults.shift();
    },
  });
}

function toRequest(raw, body) {
  const { pathname, searchParams } = new URL(raw.url, 'http://localhost');
  return {
    method: raw.method,
    path: pathname,
    query: searchParams,
    headers: raw.headers,
    body,
    raw,
    json: () => JSON.parse(body.toString()),
    form: () => new Response(body, { headers: { 'content-type': raw.headers['content-type'] } }).formData(),
  };
}

export function send(response, { status = 200, headers = {}, json, body }) {
  const type = json === undefined ? {} : { 'content-type': 'application/json' };
  response.writeHead(status, { ...type, ...headers }).end(json === undefined ? body : JSON.stringify(json));
}

export async function serveTcp(onConnection) {
  const server = createTcpServer((socket) => onConnection(socket.on('error', () => socket.destroy())));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return closedAfterTest({ port: server.address().port, close: () => void server.close() });
}

/**
 * A loopback port that was free a moment ago. It is below those that the system hands out, so no other test's socket is
 * given it while its server starts or restarts.
 */
export async function freePort() {
  const port = randomInt(20_000, 32_000);
  const server = createServer();
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    if (error.code === 'EADDRINUSE') return freePort();
    throw error;
  }
  await new Promise((resolve) => server.close(resolve));
  return port;
}
