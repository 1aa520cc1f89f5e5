import { once } from 'node:events';
import { createSecureServer, createServer } from 'node:http2';
import { buffer } from 'node:stream/consumers';
import { closedAfterTest } from './cleanup.ts';

/** An HTTP/2 server on a loopback port. With `tls`, a key and a certificate, it is secure. */
export async function listenHttp2(onRequest, tls?) {
  const server = tls ? createSecureServer(tls, onRequest) : createServer(onRequest);
  const sessions = new Set();
  server.on('session', (session) => {
    sessions.add(session);
    session.on('close', () => sessions.delete(session));
  });
  const sockets = [];
  server.on('connection', (socket) => sockets.push(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return closedAfterTest({
    url: `${tls ? 'https' : 'http'}://127.0.0.1:${server.address().port}`,
    sessions,
    sockets,
    async close() {
      for (const session of sessions) session.destroy();
      await new Promise((resolve) => server.close(resolve));
    },
  });
}

/** Sends its headers at once, and its body when the request's has ended. */
export async function serveHttp2(handler, headers) {
  const faults = [];
  const { url } = await listenHttp2(async (raw, response) => {
    response.writeHead(200, headers);
    try {
      const request = { method: raw.method, path: raw.url, raw, body: await buffer(raw) };
      response.end(handler({ ...request, headers: { ...raw.headers, host: raw.authority } }).body);
    } catch (thrown) {
      faults.push(thrown);
      response.destroy();
    }
  });
  return closedAfterTest({
    url,
    close() {
      if (faults.length > 0) throw faults[0];
    },
  });
}
