import { Pinecone } from '@pinecone-database/pinecone';
import { QdrantClient } from '@qdrant/js-client-rest';
import pg from 'pg';
import { range } from '../../support/vector/values.ts';

const batches = (items, size) =>
  range(Math.ceil(items.length / size)).map((at) => items.slice(at * size, (at + 1) * size));

/** Each takes plain rows, and works on the collection that the component made. */
export const VECTOR_PEERS = {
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
      return reply.data;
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
  async pgvector({ url }, { pooled } = {}) {
    const client = new (pooled ? pg.Pool : pg.Client)({ connectionString: url }).on('error', () => {});
    if (!pooled) await client.connect();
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
