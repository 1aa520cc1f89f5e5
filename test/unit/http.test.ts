import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { allPages } from '../../shared/http/paging.ts';
import { path } from '../../shared/http/url.ts';
import { freePort, serve } from '../support/server.ts';
import { testInstance } from '../support/test-instance.ts';

async function setUp(env = {}) {
  const server = await serve(() => ({ json: { n: 1 } }));
  const { live, sleeps } = testInstance(env, { instant: true });
  const client = (baseUrl) =>
    live().client({ vendor: 'Acme', baseUrl, headers: { authorization: 'key' }, requestIdHeader: 'x-id' });
  const api = client(`${server.url}/prefix/`);
  return { server, sleeps, client, api, get: (options) => api.json('/a', v.object({ n: v.number() }), options) };
}

const reset = (_, response) => void response.destroy();

describe('retries', () => {
  it('wait twice as long each time, with jitter, and stop at the setting', async () => {
    const { server, sleeps, get } = await setUp();
    server.next(...Array(4).fill({ status: 503, body: 'busy', headers: { 'x-id': 'r1' } }));
    await expect(get()).rejects.toMatchObject({ kind: 'unavailable', text: 'Acme answered 503: busy (request r1)' });
    expect(sleeps.map((ms, index) => ms >= 125 * 2 ** index && ms <= 250 * 2 ** index)).toEqual([true, true, true]);
    expect(await get()).toEqual({ n: 1 });
  });

  it('honour Retry-After as seconds and as a date', async () => {
    const { server, sleeps, get } = await setUp({ TTS_PROVIDER_TIMEOUT: '9000' });
    const limited = (after) => ({ status: 429, headers: { 'retry-after': after } });
    server.next(limited('7'), limited(new Date(Date.now() + 3_600_000).toUTCString()));
    expect(await get()).toEqual({ n: 1 });
    expect([sleeps[0], Math.round(sleeps[1] / 600_000)]).toEqual([7000, 6]);
  });

  it.each([429, 503])('hand back the wait of a %i when it would pass the timeout', async (status) => {
    const { server, sleeps, get } = await setUp();
    server.next({ status, headers: { 'retry-after': '120' } });
    await expect(get()).rejects.toMatchObject({ kind: 'rate-limited', details: { retryAfterSeconds: 120 } });
    expect(sleeps).toEqual([]);
  });

  it('resend a body that a cut reply left unanswered', async () => {
    const { server, get } = await setUp();
    server.next(
      (_, response) => void response.writeHead(200, { 'content-length': 9 }).write('{', () => response.destroy()),
    );
    expect(await get({ json: { a: 'é' } })).toEqual({ n: 1 });
    expect(server.requests.map((request) => request.json())).toEqual([{ a: 'é' }, { a: 'é' }]);
  });

  it.each([
    ['a reset', reset],
    ['a 500', { status: 500 }],
  ])('never resend a creating call after %s', async (_, fault) => {
    const { server, get } = await setUp();
    server.next(fault);
    await expect(get({ json: {}, creates: true })).rejects.toThrow();
    expect(server.requests).toHaveLength(1);
  });

  it('resend a creating call that was never received', async () => {
    const { client, sleeps } = await setUp();
    const call = client(`http://127.0.0.1:${await freePort()}`).bytes('/', { json: {}, creates: true });
    await expect(call).rejects.toThrow(/could not connect to 127.0.0.1:\d+: connection refused/);
    expect(sleeps).toHaveLength(3);
  });
});

describe('a reply', () => {
  it.each([
    ['is not JSON', { body: '<html>\n Welcome' }, 'not JSON: <html> Welcome'],
    ['has a field of another type', { json: { n: 'one' } }, 'unexpected shape, at n'],
    ['never ends', (_, response) => void response.write('x'.repeat(2000)), 'larger than the limit of 1000 bytes'],
  ])('that %s is reported, and not retried', async (_, reply, message) => {
    const { server, get } = await setUp();
    server.next(reply);
    await expect(get({ maxReplyBytes: 1000 })).rejects.toMatchObject({
      kind: 'bad-reply',
      message: expect.stringContaining(message),
    });
    expect(server.requests).toHaveLength(1);
  });

  it.each([
    ['before its headers', () => {}],
    ['in its body', (_, response) => void response.write('{')],
  ])('that stalls %s times out', async (_, stall) => {
    const { server, get } = await setUp({ TTS_PROVIDER_TIMEOUT: '0.2' });
    server.next(stall);
    await expect(get()).rejects.toMatchObject({ kind: 'timeout' });
  });

  it('that redirects takes no credential elsewhere', async () => {
    const { server, get } = await setUp();
    const other = await serve(() => ({}));
    server.next({ status: 307, headers: { location: other.url } });
    await expect(get()).rejects.toThrow('a redirect, which is never followed');
    expect(other.requests).toEqual([]);
  });

  it('whose page token repeats ends the listing', async () => {
    await expect(allPages('Acme', async () => ({ items: [1], next: 'same' }))).rejects.toThrow('same page token twice');
  });
});

describe("users' text", () => {
  it('stays within its path segment and its query value', async () => {
    const { server, api } = await setUp();
    await api.bytes(path`/v/${"../a b?'#"}`, { query: { q: ['a&b=c', 'é'], none: undefined } });
    expect(server.requests[0].raw.url).toBe('/prefix/v/..%2Fa%20b%3F%27%23?q=a%26b%3Dc&q=%C3%A9');
    expect(() => path`/v/${'..'}/x`).toThrow('cannot be used');
  });

  it('cannot start a header', async () => {
    const { server, get } = await setUp();
    await expect(get({ headers: { 'x-name': 'a\r\nb: c' } })).rejects.toThrow('x-name must be one line');
    expect(server.requests).toEqual([]);
  });

  it('stays text in a multipart body, which sends only the bytes of a view', async () => {
    const { server, get } = await setUp();
    const bytes = new Uint8Array(8192).fill(1).subarray(16, 116).fill(2);
    await get({
      form: [
        ['note', '--\r\n"x"'],
        ['file', { filename: 'a"\r\nb', type: 'audio/wav', bytes }],
      ],
    });
    const form = await server.requests[0].form();
    expect([form.get('note'), form.get('file').name]).toEqual(['--\r\n"x"', 'a"\r\nb']);
    expect(new Uint8Array(await form.get('file').arrayBuffer())).toEqual(bytes);
  });
});
