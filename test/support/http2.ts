import { once } from 'node:events';
import { connect, createServer } from 'node:http2';
import { buffer } from 'node:stream/consumers';
import { closedAfterTest } from './cleanup.ts';

/** An HTTP/2 server on a loopback port that sends its headers at once, and its body when the request's has ended. */
export async function serveHttp2(handler, headers) {
  const faults = [];
  const server = createServer(async (raw, response) => {
    response.writeHead(200, headers);
    try {
      const request = { method: raw.method, path: raw.url, raw, body: await buffer(raw) };
      response.end(handler({ ...request, headers: { ...raw.headers, host: raw.authority } }).body);
    } catch (thrown) {
      faults.push(thrown);
      response.destroy();
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return closedAfterTest({
    url: `http://127.0.0.1:${server.address().port}`,
    async close() {
      await new Promise((resolve) => server.close(resolve));
      if (faults.length > 0) throw faults[0];
    },
  });
}

/** The host port's `http` on a host that speaks HTTP/2. The body is sent only once the reply has begun. */
export async function sendOverHttp2({ method, url, headers, body }) {
  const session = connect(url.origin);
  const stream = session.request({ ...headers, ':method': method, ':path': url.pathname + url.search });
  const [{ ':status': status, ...fields }] = await once(stream, 'response');
  void (async () => {
    for await (const chunk of body) stream.write(chunk);
    stream.end();
  })();
  const chunks = stream[Symbol.asyncIterator]();
  return {
    status,
    headers: new Map(Object.entries(fields)),
    read: async () => (await chunks.next()).value,
    close: () => session.destroy(),
  };
}
