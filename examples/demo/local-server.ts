import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { messageOf } from '../../shared/errors/failure.ts';
import type { Service } from './service.ts';

/** Returns bytes, or anything else as JSON. What it throws is a 400. */
export type Handler = (url: URL, body: Buffer) => Promise<unknown>;

export async function listen(handle: Handler): Promise<Service> {
  async function answer(request: IncomingMessage): Promise<Uint8Array | string> {
    const result = await handle(new URL(request.url ?? '/', 'http://localhost'), await buffer(request));
    return result instanceof Uint8Array ? result : JSON.stringify(result);
  }
  const server = createServer((request, response) => {
    answer(request).then(
      (body) => response.end(body),
      (thrown: unknown) => response.writeHead(400).end(messageOf(thrown)),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const address = server.address();
  if (typeof address !== 'object' || !address) throw new Error('the server has no port');
  return { url: `http://127.0.0.1:${address.port}`, close: async () => void server.close() };
}
