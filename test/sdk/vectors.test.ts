import { once } from 'node:events';
import { describe, expect, it, vi } from 'vitest';
import { closedAfterTest } from '../support/cleanup.ts';
import { clientOf } from '../support/library/index.ts';
import { serve } from '../support/server.ts';
import { STAND_INS } from '../support/vector/stores.ts';
import { noise, range } from '../support/vector/values.ts';

async function setUp(store, { dimension = 2, env, ...options } = {}) {
  const backend = closedAfterTest(await STAND_INS[store]({ lag: 0 }));
  const client = await clientOf(`vector-${store}`, { ...backend.env, ...env }, options);
  return { client, films: await client.createCollection('films', { dimension, metric: 'euclidean' }) };
}

describe.each(Object.keys(STAND_INS))('vector-%s', (store) => {
  it('gives plain metadata back as it went in, and shares no memory with the caller', async () => {
    const { films } = await setUp(store);
    const metadata = () => ({
      year: 2021,
      big: 2n ** 60n,
      price: 1.5,
      tags: ['a'],
      none: null,
      at: new Date(5),
      bytes: Uint8Array.of(1),
      deep: { a: { b: [1] } },
    });
    const record = { id: 'a', vector: Float32Array.of(3, 4), metadata: metadata() };
    await films.upsert([record, { id: 'b', vector: [1, 0] }]);
    record.vector[0] = record.metadata.bytes[0] = 9;
    (await films.get('a')).metadata.bytes[0] = 8;
    expect(await films.get(['a', 'b'])).toStrictEqual([
      { id: 'a', vector: [3, 4], metadata: metadata() },
      { id: 'b', vector: [1, 0], metadata: {} },
    ]);
    expect(await films.search({ vector: [1, 1], limit: 1 })).toStrictEqual([
      { id: 'b', score: 0.5, distance: 1, metadata: {} },
    ]);
  });

  it('loses no update to another write that overlaps it, and brings no deleted record back', async () => {
    const { films } = await setUp(store);
    await films.upsert(['a', 'b', 'c', 'd'].map((id) => ({ id, vector: [1, 0], metadata: { id } })));
    const mark = (id, key) => films.update(id, { metadata: { [key]: true } });
    await Promise.all([
      ...['x', 'y', 'z'].map((key) => mark('a', key)),
      mark('b', 'x'),
      films.delete({ ids: ['b'] }),
      mark('c', 'x'),
      films.upsert({ id: 'c', vector: [2, 0] }),
    ]);
    await Promise.all([mark('d', 'x'), films.delete({ filter: { id: 'd' } })]);
    expect(await films.get(['a', 'b', 'c', 'd'])).toEqual([
      { id: 'a', vector: [1, 0], metadata: { id: 'a', x: true, y: true, z: true } },
      { id: 'c', vector: [2, 0], metadata: {} },
    ]);
  });

  it('stores long vectors exactly, from calls that overlap, and lists them across pages', async () => {
    const { films } = await setUp(store, { dimension: 64 });
    const random = noise();
    const records = range(25).map((n) => ({ id: `film ${n}`, vector: [...random(64)], metadata: { n } }));
    await Promise.all(records.map((record) => films.upsert(record)));
    const listed = [];
    for await (const record of films.list({ pageSize: 10 })) listed.push(record);
    expect(listed.toSorted((a, b) => a.metadata.n - b.metadata.n)).toEqual(records);
  });
});

describe('a collection', () => {
  async function withRecords() {
    const { films } = await setUp('memory');
    await films.upsert(['a', 'b'].map((id) => ({ id, vector: [1, 0], metadata: { id } })));
    return films;
  }

  it.each([{ $and: [] }, { $and: [{}] }, { $or: [{}, { id: 'a' }] }, { $not: { $or: [] } }])(
    'is not emptied by the filter %j',
    async (filter) => {
      const films = await withRecords();
      await expect(films.delete({ filter })).rejects.toMatchObject({ argument: 'options.filter' });
      expect(await films.delete({ filter: { ...filter, id: 'a' } })).toBe(1);
    },
  );

  it('refuses an object whose data is out of sight, and takes one whose fields are its data', async () => {
    class Price {
      #cents = 5;
      toString() {
        return `${this.#cents}`;
      }
    }
    class Decimal {
      digits = [5];
      toJSON = () => '0.5';
    }
    class Author {
      name = 'A';
    }
    const films = await withRecords();
    for (const price of [new Price(), new Decimal()]) {
      await expect(films.update('a', { metadata: { price } })).rejects.toMatchObject({
        argument: 'options.metadata.price',
      });
    }
    await films.update('a', { metadata: { by: new Author(), bare: Object.create(null) } });
    expect(await films.get('a', { includeVectors: false })).toEqual({
      id: 'a',
      metadata: { id: 'a', by: { name: 'A' }, bare: {} },
    });
  });

  it('stops listing in the middle of a page', async () => {
    const controller = new AbortController();
    const records = (await withRecords()).list({ signal: controller.signal });
    await records.next();
    controller.abort();
    await expect(records.next()).rejects.toMatchObject({ name: 'AbortError' });
  });
});

describe('text', () => {
  const vectorOf = (text) => [text.length, 0];

  it('stops being embedded when the client is closed', async () => {
    const embed = vi.fn((_, { signal }) => once(signal, 'abort'));
    const { client, films } = await setUp('memory', { embed });
    const storing = films.upsert({ id: 'a', text: 'One' }).catch(({ message }) => message);
    await vi.waitUntil(() => embed.mock.calls.length > 0, 60_000);
    await client.close();
    expect([embed.mock.calls[0][1].signal.aborted, await storing]).toEqual([
      true,
      'invalid-params: the client is closed',
    ]);
  });

  it("is embedded by the caller's function in one call, and kept", async () => {
    const embed = vi.fn(async (texts) => texts.map(vectorOf));
    const { films } = await setUp('memory', { embed });
    await films.upsert([
      { id: 'a', text: 'One' },
      { id: 'b', vector: [9, 9], text: 'Given' },
      { id: 'c', text: 'Three' },
    ]);
    expect(embed.mock.calls.map(([texts]) => texts)).toEqual([['One', 'Three']]);
    await films.update('a', { text: 'Four' });
    expect(await films.search({ text: 'Five', includeVectors: true, limit: 2 })).toMatchObject([
      { id: 'a', vector: [4, 0], metadata: { text: 'Four' } },
      { id: 'c' },
    ]);
  });

  it('is otherwise embedded at the endpoint, whose replies may be in any order', async () => {
    const server = await serve(({ json }) => ({
      json: {
        data: [json().input]
          .flat()
          .map((text, index) => ({ index, embedding: vectorOf(text) }))
          .reverse(),
      },
    }));
    const { films } = await setUp('memory', {
      env: { VECTOR_EMBEDDING_ENDPOINT: server.url, VECTOR_EMBEDDING_MODEL: 'small' },
    });
    await films.upsert(range(70).map((n) => ({ id: String(n + 1), text: 'x'.repeat(n + 1) })));
    expect(server.requests).toHaveLength(3);
    for (const more of [{}, { minScore: 0.9 }])
      expect((await films.search({ text: 'x'.repeat(40), ...more }))[0]).toMatchObject({ id: '40', distance: 0 });
  });

  it.each([
    [undefined, 'unsupported-feature', 'VECTOR_EMBEDDING_ENDPOINT'],
    [async () => [], 'invalid-params', 'one for each text'],
    [() => Promise.reject(new Error('no credit')), 'provider-error', 'no credit'],
  ])('stores nothing if it cannot be embedded (%#)', async (embed, code, cause) => {
    const { films } = await setUp('memory', { embed });
    await expect(
      films.upsert([
        { id: 'a', vector: [1, 2] },
        { id: 'b', text: 'Hi' },
      ]),
    ).rejects.toMatchObject({ code, message: expect.stringContaining(cause) });
    expect(await films.count()).toBe(0);
  });
});

it('an upsert says which records were refused, and how many were stored', async () => {
  const { films } = await setUp('qdrant');
  const records = [
    { id: 'a', vector: [1, 2] },
    { id: 'b', vector: [1] },
    { id: 'c', vector: [1, Number.NaN] },
  ];
  await expect(films.upsert(records)).rejects.toMatchObject({
    code: 'dimension-mismatch',
    stored: 1,
    failures: [
      { index: 1, id: 'b', code: 'dimension-mismatch' },
      { index: 2, id: 'c', code: 'invalid-vector' },
    ],
  });
  expect(await films.count()).toBe(1);
});

it('makes collections of the other kinds of vector, with a metric that suits each', async () => {
  const { client } = await setUp('memory');
  const kinds = [
    [{ dimension: 8, vectorKind: 'sparse' }, { sparse: { indices: [1], values: [2], dimensions: 8 } }, 'dot-product'],
    [{ dimension: 8, vectorKind: 'binary' }, { binary: { bytes: [5], dimensions: 8 } }, 'hamming'],
    [{ dimension: 1, namedVectors: { body: 2, title: 1 } }, { named: { body: [1, 2], title: [3] } }, 'cosine'],
  ];
  for (const [options, vector, metric] of kinds) {
    const made = await client.createCollection(metric, options);
    await made.upsert({ id: 'a', vector });
    expect([(await made.get('a')).vector, (await made.info()).metric]).toEqual([vector, metric]);
  }
});
