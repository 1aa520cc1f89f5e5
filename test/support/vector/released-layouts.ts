import { describe, expect, it } from 'vitest';
import { closedAfterTest } from '../cleanup.ts';
import { open } from '../components.ts';
import { fixturePath, readFixture } from '../fixtures/files.ts';
import { mapValues } from '../handles.ts';
import { runSql } from './pglite.ts';
import { record } from './values.ts';

/** Sends what the release sent, so that none of today's code has a hand in what the store then holds. */
async function restore({ url, key }, writes) {
  for (const { statement, params, method, path, body } of writes) {
    if (statement) {
      await runSql(url, statement, params);
      continue;
    }
    const headers = {
      'api-key': key,
      authorization: `Bearer ${key}`,
      'content-type': 'application/json',
      'x-pinecone-api-version': '2025-10',
    };
    const reply = await fetch(url + path, { method, headers, body: body || undefined });
    expect(reply.ok, `${method} ${path}: ${await reply.text()}`).toBe(true);
  }
}

const VARIES_BY_SERVER = ['sizeBytes', 'indexReady'];

/** Stores keep neither the order of keys nor the last bits of their arithmetic. */
function comparable(value) {
  if (typeof value === 'number') return Number(value.toFixed(5)) + 0;
  if (value instanceof Float32Array) return [...value].map(comparable);
  return mapValues(value, (item) => {
    if (Array.isArray(item)) {
      const isEntries = item.every((entry) => Array.isArray(entry) && typeof entry[0] === 'string');
      return isEntries ? comparable(Object.fromEntries(item)) : item.map(comparable);
    }
    const fields = Object.entries(item).filter(([name]) => !VARIES_BY_SERVER.includes(name));
    return Object.fromEntries(fields.map(([name, field]) => [name, comparable(field)]));
  });
}

export function releasedLayoutSuite(stores) {
  describe('collections in layout 1', () => {
    it.each(['milvus', 'pgvector', 'pinecone', 'qdrant'])('open whole on %s, and take new records', async (store) => {
      const { writes, reads } = readFixture(fixturePath('layouts', 'layout-1', `vector-${store}`));
      const backend = closedAfterTest(await stores[store]({ lag: 0 }));
      await restore(backend, writes);
      const component = await open(`vector-${store}`, backend.env);
      for (const { on, call, args, result } of reads) {
        expect(comparable(await component[on][call](...args)), `${call} ${args[0]}`).toEqual(comparable(result));
      }
      await component.vectors.upsertVectors('Films_1', [record('a', [1, 1]), record('new', [1, 2])]);
      expect(await component.vectors.countVectors('Films_1')).toBe(5n);
    });
  });
}
