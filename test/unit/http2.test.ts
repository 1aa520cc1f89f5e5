import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { constants } from 'node:http2';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it, vi } from 'vitest';
import { ROOT } from '../../scripts/build/catalogue.ts';
import { nodeHttp } from '../../shared/host/node/http.ts';
import { readAll } from '../../shared/http/reply.ts';
import { loopbackCertificate } from '../support/certificate.ts';
import { closedAfterTest } from '../support/cleanup.ts';
import { listenHttp2 } from '../support/http2.ts';
import { serve, serveTcp } from '../support/server.ts';
import { temporaryFolder } from '../support/tools.ts';
import { gate } from '../support/tts.ts';

const text = (bytes) => Buffer.from(bytes).toString();
const begin = (_, response) => response.writeHead(200).write('a');
const echo = (request, response) => request.pipe(response.writeHead(200, { 'x-version': request.httpVersion }));
const allClosed = ({ sessions }) => vi.waitFor(() => expect(sessions.size).toBe(0), 60_000);

function send(url, more = {}, transport = closedAfterTest(nodeHttp())) {
  const request = { method: 'POST', url: new URL(url), headers: {}, body: [], timeoutMs: 60_000, prefersHttp2: true };
  return transport.send({ ...request, ...more });
}

describe('a request that prefers HTTP/2', () => {
  it('reads the reply while its body is still being sent, and then closes its connection', async () => {
    const server = await listenHttp2(echo);
    const heard = gate();
    async function* body() {
      yield Buffer.from('one');
      await heard.opened;
      yield Buffer.from('two');
    }
    const reply = await send(server.url, { body: body() });
    expect([...reply.headers.keys()].sort()).toEqual(['date', 'x-version']);
    expect(text(await reply.read())).toBe('one');
    heard.open();
    expect(text(await readAll(reply))).toBe('two');
    await allClosed(server);
  });

  it('carries bodies that are larger than the flow-control window', async () => {
    const bytes = Buffer.alloc(5_000_000, 'abc');
    const reply = await send((await listenHttp2(echo)).url, { body: [bytes] });
    expect(bytes.equals(await readAll(reply))).toBe(true);
  });

  it('gives a refusal that comes before its body has ended', async () => {
    const server = await listenHttp2((_, response) => response.writeHead(403).end('no'));
    const reply = await send(server.url, { body: [Buffer.alloc(5_000_000)] });
    expect([reply.status, text(await readAll(reply))]).toEqual([403, 'no']);
    await allClosed(server);
  });

  it('goes whole over HTTP/1.1 to a server that knows no other', async () => {
    const server = await serve(({ body }) => ({ body }));
    const reply = await send(server.url, { body: [Buffer.from('one')].values() });
    expect([text(await readAll(reply)), server.requests.length]).toEqual(['one', 1]);
  });

  it.each([
    ['its signal fires', ({ controller }) => controller.abort()],
    ['the transport is closed', ({ transport }) => transport.close()],
    ['its reply is closed', ({ reply }) => reply.close()],
  ])('ends when %s', async (_, stop) => {
    const server = await listenHttp2(begin);
    const [controller, transport] = [new AbortController(), nodeHttp()];
    const reply = await send(server.url, { signal: controller.signal }, transport);
    await reply.read();
    const reading = reply.read();
    stop({ controller, transport, reply });
    await expect(reading).rejects.toMatchObject({ kind: 'cancelled' });
    await allClosed(server);
  });

  it('is cancelled while it waits for the greeting', async () => {
    const controller = new AbortController();
    const { port } = await serveTcp((socket) => socket.once('data', () => controller.abort()));
    const sent = send(`http://127.0.0.1:${port}`, { signal: controller.signal });
    await expect(sent).rejects.toMatchObject({ kind: 'cancelled' });
  });

  it('times out on silence before the greeting, before the reply and within it', async () => {
    const { port } = await serveTcp((socket) => socket.resume());
    for (const url of [`http://127.0.0.1:${port}`, (await listenHttp2(() => {})).url, (await listenHttp2(begin)).url]) {
      await expect(send(url, { timeoutMs: 200 }).then(readAll)).rejects.toMatchObject({ kind: 'timeout' });
    }
  });

  it.each([
    ['the stream is reset', ({ stream }) => stream.destroy(new Error('gone'))],
    ['the server gives up the connection', ({ stream }) => stream.session.destroy(constants.NGHTTP2_INTERNAL_ERROR)],
    ['the connection is closed', ({ server }) => server.sockets.at(-1).destroy()],
    ['the connection is lost', ({ server }) => server.sockets.at(-1).resetAndDestroy()],
  ])('does not take half a reply for a whole one when %s', async (_, cut) => {
    let stream;
    const server = await listenHttp2((request, response) => {
      ({ stream } = request);
      begin(request, response);
    });
    const reply = await send(server.url);
    await reply.read();
    cut({ server, stream });
    await expect(readAll(reply)).rejects.toMatchObject({ kind: 'network' });
  });
});

describe('over TLS', () => {
  const tls = loopbackCertificate();
  // It never closes its transport, so it ends only if nothing is left that keeps a process alive.
  const PROGRAM = `
    import { nodeHttp } from './shared/host/node/http.ts';
    const request = { method: 'POST', headers: {}, body: [Buffer.from('one')], timeoutMs: 600_000, prefersHttp2: true };
    for (const url of process.argv.slice(1)) {
      const reply = await nodeHttp().send({ ...request, url: new URL(url) });
      console.log(reply.headers.get('x-version'), Buffer.from(await reply.read()).toString());
    }`;

  it('speaks what the server offers, and lets the process end', async () => {
    const older = closedAfterTest(createServer(tls, echo));
    await once(older.listen(0, '127.0.0.1'), 'listening');
    const urls = [(await listenHttp2(echo, tls)).url, `https://127.0.0.1:${older.address().port}`];
    const trusted = join(temporaryFolder().path, 'certificate.pem');
    writeFileSync(trusted, tls.cert);
    const args = ['--import', 'tsx', '--input-type=module', '--eval', PROGRAM, ...urls];
    const env = { NODE_EXTRA_CA_CERTS: trusted };
    const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: ROOT, env });
    expect(stdout).toBe('2.0 one\n1.1 one\n');
  });

  it('refuses a certificate that it does not trust', async () => {
    await expect(send((await listenHttp2(echo, tls)).url)).rejects.toThrow(/self.signed certificate/);
  });
});
