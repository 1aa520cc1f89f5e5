import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { builtProbe } from '../probe/build.ts';
import { freePort, serve } from '../support/server.ts';
import { temporaryFolder } from '../support/tools.ts';
import { invokeOnWasmtime } from '../support/wasmtime.ts';

async function invoke(call, endpoint, env, flags) {
  const settings = { TTS_PROVIDER_ENDPOINT: endpoint ?? '', TTS_PROVIDER_MAX_RETRIES: 0, ...env };
  return (await invokeOnWasmtime(await builtProbe('wasi'), call, settings, flags)).result;
}

describe('on real Wasmtime', () => {
  it('gives libraries the real time, and fresh randomness on each run', async () => {
    const runs = [];
    for (const _ of [1, 2]) {
      const start = Date.now();
      const seen = JSON.parse(JSON.parse((await invoke('globals()')).slice('ok('.length, -1)));
      expect(seen.before).toBeGreaterThanOrEqual(start);
      expect(seen.after).toBeGreaterThan(seen.before);
      expect(seen.after).toBeLessThanOrEqual(Date.now());
      runs.push(...seen.random);
    }
    expect(new Set(runs).size).toBe(6);
  });

  it('carries a u32 of 2^31 or more in and out, and leaves other numbers alone', async () => {
    const counted = (count) => `[{count: ${count}, weight: -4000000000, more: some([4294967295])}]`;
    expect(await invoke(`count-up(4000000000, ${counted(4_000_000_000)})`)).toBe(
      `ok((4000000001, ${counted(4_147_483_648)}))`,
    );
    expect(await invoke('count-up(4294967294, [])')).toBe('err(4294967295)');
  });

  it('carries text of any length and script out whole', async () => {
    const texts = ['', 'plain', 'é', 'a😀', `${'a'.repeat(5000)}😀${'ß'.repeat(5000)}`];
    const server = await serve(({ path }) => ({ body: texts[path.slice(1)] }));
    const paths = JSON.stringify(texts.map((_, at) => `/${at}`));
    expect(await invoke(`get-all(${paths})`, server.url)).toBe(`ok([${texts.map((text) => `"${text}"`).join(', ')}])`);
  });

  it('has requests in flight side by side, and keeps their order', async () => {
    const held = [];
    const server = await serve(({ path }, response) => {
      // Nobody is answered until all four have asked.
      if (held.push(() => response.end(path)) === 4) for (const answer of held.reverse()) answer();
    });
    expect(await invoke('get-all(["/a", "/b", "/c", "/d"])', server.url)).toBe('ok(["/a", "/b", "/c", "/d"])');
  });

  it('sends large multipart and chunked bodies, and reads a large reply', async () => {
    const server = await serve(({ body }) => ({ body }));
    expect(await invoke('upload(5000000)', server.url)).toBe('ok(10000000)');
    const form = await server.requests[0].form();
    expect([form.get('note'), form.get('file').size, form.get('file').name]).toEqual([
      'a\r\nb',
      5_000_000,
      'a"\r\nb.wav',
    ]);
    expect(server.requests[1].headers['transfer-encoding']).toBe('chunked');
  });

  it.each([
    ['a stall before the headers', () => {}, 'timeout: '],
    ['a stall in the body', (_, response) => void response.write('a'), 'timeout: '],
    ['a reset', (_, response) => void response.destroy(), 'network: the connection'],
    ['a cut body', (_, response) => void response.write('a', () => response.destroy()), 'network: the connection'],
  ])('reports %s', async (_, handler, error) => {
    const server = await serve(handler);
    expect(await invoke('get-all(["/"])', server.url, { TTS_PROVIDER_TIMEOUT: 1 })).toContain(`err("${error}`);
  });

  it('reports a refused connection, also in the middle of an upload', async () => {
    expect(await invoke('upload(5000000)', `http://127.0.0.1:${await freePort()}`)).toMatch(/^err.*connection refused/);
  });

  it('uses files in the directories that the host shares, and no others', async () => {
    const { path } = temporaryFolder();
    const share = ['--dir', `${path}::/data`];
    expect(await invoke('file("/data/a.txt")', '', {}, share)).toBe('ok("llo there")');
    expect(readFileSync(join(path, 'a.txt'), 'utf8')).toBe('hello there');
    expect(await invoke('file("/other/a.txt")', '', {}, share)).toContain('storage-forbidden');
    expect(await invoke('file("/data/absent/a.txt")', '', {}, share)).toContain('no such file');
  });
});
