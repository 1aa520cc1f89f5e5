import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { parentPort, workerData } from 'node:worker_threads';
import { crc32 } from 'node:zlib';

let remembered;

async function fromStandIn({ method, url, headers }, parts) {
  const outgoing = forward(new URL(url, workerData), { method, headers });
  const [reply] = await once(outgoing.end(Buffer.concat(parts)), 'response');
  const { 'transfer-encoding': _, connection: __, ...rest } = reply.headers;
  const body = await buffer(reply);
  return { status: reply.statusCode, headers: { ...rest, 'content-length': body.length }, body };
}

const server = createServer(async (request, response) => {
  const parts = [];
  // A form's boundary is random, so forms are told apart by their length.
  const isForm = request.headers['content-type']?.startsWith('multipart/');
  let digest = 0;
  request.on('data', (part) => {
    parts.push(part);
    digest = isForm ? digest + part.length : crc32(part, digest);
  });
  await once(request, 'end');
  const key = `${request.method} ${request.url} ${digest}`;
  const reply = remembered?.get(key) ?? (await fromStandIn(request, parts));
  remembered?.set(key, reply);
  response.writeHead(reply.status, reply.headers).end(reply.body);
});
server.keepAliveTimeout = 600_000;
await once(server.listen(0, '127.0.0.1'), 'listening');

parentPort.on('message', () => {
  remembered = new Map();
  parentPort.postMessage('remembering');
});
parentPort.postMessage(`http://127.0.0.1:${server.address().port}`);
