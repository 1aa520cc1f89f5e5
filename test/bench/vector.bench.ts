import { Pinecone } from '@pinecone-database/pinecone';
import { QdrantClient } from '@qdrant/js-client-rest';
import pg from 'pg';
import { it } from 'vitest';
import { fromMetadata, toFilter } from '../../shared/vector/helpers.ts';
import { closedAfterTest } from '../support/cleanup.ts';
import { fromBuild } from '../support/components.ts';
import { ENGINES, STAND_INS } from '../support/vector/stores.ts';
import { idsOf, near, noise, range, record } from '../support/vector/values.ts';
import { interleaved, report } from './report.ts';

// The components run under jco in a child process, so their times include its shim and the copying of arguments.

const ROUNDS = Number(process.env.PATCHBAY_BENCH_ROUNDS ?? 5);
const SERVERS = { ...STAND_INS, pgvector: ENGINES.pgvector };
const MEGABYTE = 2 ** 20;

function recordsOf(count, dimension, first = 0) {
  const random = noise();
  return range(count).map((n) =>
    record(String(first + n), random(dimension), { title: `Film ${n}`, year: 1950 + (n % 75) }),
  );
}

async function start(store, dimension) {
  const server = closedAfterTest(await SERVERS[store]({ checked: false, lag: 0 }));
  const component = await fromBuild(`vector-${store}`, { ...server.env, VECTOR_PROVIDER_TIMEOUT: '300' });
  // With an index, the store's own work would hide the clients'.
  const index = { indexType: store === 'pinecone' ? undefined : 'flat', parameters: [] };
  await component.collections.upsertCollection('films', undefined, dimension, 'euclidean', index);
  const { vectors, search, memoryBytes } = component;
  return { server, vectors, search, memoryBytes };
}

const batches = (items, size) =>
  range(Math.ceil(items.length / size)).map((at) => items.slice(at * size, (at + 1) * size));

/** Each takes plain rows, and works on the collection that the component made. */
const PEERS = {
  qdrant({ url, key }) {
    const client = new QdrantClient({ url, apiKey: key, checkCompatibility: false });
    const upsert = (rows) =>
      client.upsert('films', {
        wait: true,
        points: rows.map(({ id, values, about }) => ({ id: Number(id), vector: values, payload: about })),
      });
    return {
      upsert: (rows) => Promise.all(batches(rows, 250).map(upsert)),
      search: (query) =>
        client.query('films', {
          query,
          limit: 10,
          with_payload: true,
          filter: { must: [{ key: 'year', range: { gte: 2022 } }] },
        }),
      fetch: (ids) => client.retrieve('films', { ids: ids.map(Number), with_payload: true, with_vector: true }),
    };
  },
  pinecone({ url, key }) {
    const index = new Pinecone({ apiKey: key, controllerHostUrl: url }).index({ host: `${url}/data/films` });
    const upsert = (rows) =>
      index.upsert({ records: rows.map(({ id, values, about }) => ({ id, values, metadata: about })) });
    return {
      upsert: (rows) => Promise.all(batches(rows, 60).map(upsert)),
      search: (vector) => index.query({ vector, topK: 10, includeMetadata: true, filter: { year: { $gte: 2022 } } }),
      fetch: (ids) => Promise.all(batches(ids, 100).map((some) => index.fetch({ ids: some }))),
    };
  },
  milvus({ url, key }) {
    async function post(route, body) {
      const request = {
        method: 'POST',
        headers: { authorization: `Bearer ${key}` },
        body: JSON.stringify({ collectionName: 'films', ...body }),
      };
      const reply = await (await fetch(`${url}/v2/vectordb/entities/${route}`, request)).json();
      if (reply.code !== 0) throw new Error(reply.message);
    }
    const entity = ({ id, values, about }) => ({
      id,
      namespace: '',
      vector_dense: values,
      metadata: about,
      patchbay_bounds: { 'number-max:year': about.year },
      patchbay_hints: '',
    });
    return {
      upsert: (rows) => post('upsert', { data: rows.map(entity) }),
      search: (query) =>
        post('search', {
          data: [query],
          annsField: 'vector_dense',
          limit: 10,
          filter: 'metadata["year"] >= 2022',
          outputFields: ['metadata'],
        }),
      fetch: (ids) =>
        post('query', {
          filter: `id in ${JSON.stringify(ids)}`,
          limit: ids.length,
          outputFields: ['metadata', 'vector_dense'],
        }),
    };
  },
  async pgvector({ url }) {
    const client = new pg.Client(url).on('error', () => {});
    await client.connect();
    const table = 'patchbay_c_films';
    return {
      upsert: (rows) =>
        client.query(
          `INSERT INTO ${table} (id, vector_dense, metadata) VALUES ${rows.map((_, n) => `($${3 * n + 1}, $${3 * n + 2}, $${3 * n + 3})`)}
           ON CONFLICT (namespace, id) DO UPDATE SET vector_dense = excluded.vector_dense, metadata = excluded.metadata`,
          rows.flatMap(({ id, values, about }) => [id, JSON.stringify(values), about]),
        ),
      search: (query) =>
        client.query(
          `SELECT id, metadata FROM ${table} WHERE (metadata->>'year')::int >= 2022 ORDER BY vector_dense <-> $1 LIMIT 10`,
          [JSON.stringify(query)],
        ),
      fetch: async (ids) =>
        (await client.query(`SELECT id, metadata, vector_dense FROM ${table} WHERE id = ANY ($1)`, [ids])).rows.map(
          (row) => JSON.parse(row.vector_dense),
        ),
    };
  },
};

it.each(Object.keys(PEERS))('speed of vector-%s', async (store) => {
  const { server, vectors, search } = await start(store, 1536);
  const peer = await PEERS[store](server);
  const records = recordsOf(1000, 1536);
  const rows = records.map(({ id, vector, metadata }) => ({
    id,
    values: [...vector.val],
    about: fromMetadata(metadata),
  }));
  const filter = toFilter({ year: { $gte: 2022 } });

  async function compare(work, contenders, rounds, most, isAdded) {
    const { ours, theirs } = await interleaved(contenders, rounds);
    const figure = isAdded ? ours.median - theirs.median : ours.median / theirs.median;
    const unit = isAdded ? 'ms added' : '×';
    report({
      work: `${store}: ${work}`,
      measured: `${ours.text} against ${theirs.text}: ${figure.toFixed(1)} ${unit}`,
      target: `${most} ${unit}`,
      met: figure <= most,
    });
    server.requests?.splice(0);
  }

  await compare(
    'upsert 1,000 × 1,536',
    { ours: () => vectors.upsertVectors('films', records), theirs: () => peer.upsert(rows) },
    ROUNDS,
    store === 'pgvector' ? 1 : 1.5,
  );
  await compare(
    'top 10 with a filter',
    {
      ours: () => search.searchVectors('films', near(rows[0].values), 10, filter),
      theirs: () => peer.search(rows[0].values),
    },
    10 * ROUNDS,
    3,
    true,
  );
  await compare(
    'fetch 1,000 with vectors',
    { ours: () => vectors.getVectors('films', idsOf(records)), theirs: () => peer.fetch(idsOf(records)) },
    ROUNDS,
    2,
  );
});

it.each(Object.keys(PEERS))('memory of vector-%s in a large upsert', async (store) => {
  const { vectors, memoryBytes } = await start(store, 768);
  const { successCount } = await vectors.upsertVectors('films', recordsOf(20_000, 768));
  const used = Math.round((await memoryBytes()) / MEGABYTE);
  report({
    work: `${store}: upsert 20,000 × 768 in one call`,
    measured: `${used} MB`,
    target: '512 MB',
    met: used <= 512 && successCount === 20_000,
  });
});

it('memory of paging', async () => {
  const { server, vectors } = await start('pgvector', 32);
  for (const at of range(10)) await vectors.upsertVectors('films', recordsOf(10_000, 32, at * 10_000));
  const reader = await fromBuild('vector-pgvector', server.env);
  const sizes = [];
  for (let cursor; sizes.length === 0 || cursor; ) {
    cursor = (await reader.vectors.listVectors('films', undefined, undefined, 1000, cursor)).nextCursor;
    sizes.push(Math.round((await reader.memoryBytes()) / MEGABYTE));
  }
  const [half, all] = [sizes[49], sizes.at(-1)];
  report({
    work: 'pgvector: page through 100,000 × 32',
    measured: `${half} MB after 50 pages, ${all} MB after ${sizes.length}`,
    target: 'level',
    met: all <= 1.25 * half,
  });
});
