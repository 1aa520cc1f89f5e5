import { host } from '#host';
import { fromUtf8, utf8 } from '../../shared/bytes/bytes.ts';
import { createDurable } from '../../shared/durability/durable.ts';
import { Pipeline } from '../../shared/durability/pipeline.ts';
import { readAll } from '../../shared/http/reply.ts';
import { exportBoundary } from '../../shared/runtime/exports.ts';
import { sideBySide } from '../../shared/runtime/side-by-side.ts';
import { createInstance } from '../../shared/runtime/step-context.ts';

// A component that uses the shared layer directly, and in two functions misuses it.

const instance = createInstance('probe', 'TTS', host);
const call = exportBoundary(instance, { kinds: {}, otherwise: ({ kind, message }) => `${kind}: ${message}` });
const durable = createDurable(instance);
const step = (name, args, work) => call(() => durable({ name: `probe::${name}`, kind: 'write', args }, work));
const api = (live) => live.client({ vendor: 'the server', baseUrl: live.endpoint });
const get = async (live, path) => fromUtf8((await api(live).bytes(path)).bytes);

let cached;

export const probe = {
  globals: () =>
    step('globals', {}, async () => {
      const before = Date.now();
      await new Promise((resolve) => setTimeout(resolve, 30));
      const random = [Math.random(), crypto.randomUUID(), crypto.getRandomValues(new Uint8Array(8)).toHex()];
      return JSON.stringify({ before, after: Date.parse(new Date().toISOString()), random });
    }),
  getAll: (paths) =>
    step('get-all', { paths }, (live) => sideBySide(paths, live.concurrency, (path) => get(live, path))),
  getEach: (paths) =>
    call(() => {
      const pipeline = new Pipeline(durable);
      for (const path of paths)
        pipeline.add({ name: 'probe::get', kind: 'read', args: { path } }, (live) => get(live, path));
      return pipeline.takeAll();
    }),
  create: () =>
    call(() =>
      durable.creating({ name: 'probe::create', kind: 'write', args: {} }, async (live, { key, resumed }) => {
        const found = resumed && (await get(live, `/find/${key}`));
        return found || fromUtf8((await api(live).bytes(`/create/${key}`, { json: {}, creates: true })).bytes);
      }),
    ),
  upload: (size) =>
    step('upload', { size }, async (live) => {
      const bytes = new Uint8Array(size).fill(7);
      const form = [
        ['note', 'a\r\nb'],
        ['file', { filename: 'a"\r\nb.wav', type: 'audio/wav', bytes }],
      ];
      await api(live).bytes('/form', { form });
      return (await api(live).send('/chunks', { stream: () => [bytes, bytes] }, readAll)).length;
    }),
  file: (path) =>
    step('file', { path }, ({ files }) => {
      files.write(`${path}.part`, 'replace', utf8('hello world'));
      files.write(`${path}.part`, 6, utf8('there'));
      files.rename(`${path}.part`, path);
      return fromUtf8(files.read(path, 2, 100));
    }),
  echo: (bytes, floats, big) => step('echo', { bytes, floats, big }, () => [bytes, floats, big]),
  async countUp(count, inner) {
    if (inner.length === 0) throw count + 1;
    return [count + 1, inner.map((item) => ({ ...item, count: Math.floor(item.count / 2) + 2 ** 31 }))];
  },
  allocate: (count) => Array.from({ length: count }, (_, index) => ({ index })).length,
  readClockOutside: () => call(() => BigInt(Date.now())),
  readClockOnceOutside: () =>
    call(async () => {
      if (cached) Date.now();
      await durable({ name: 'probe::fill', kind: 'local', args: {} }, () => {
        cached = true;
      });
    }),
};
