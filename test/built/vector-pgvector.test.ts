import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startEmbeddedPostgres } from '../../examples/demo/embedded-postgres.ts';
import { dense, fromMetadata, toFilter, toMetadata } from '../../sdk/vector/helpers.ts';
import { errorOf, fromBuild } from '../support/components.ts';
import { freePort, serve } from '../support/server.ts';

let postgres;
beforeAll(async () => {
  postgres = await startEmbeddedPostgres();
});
afterAll(() => postgres.close());

const start = (DATABASE_URL) => fromBuild('vector-pgvector', { DATABASE_URL, VECTOR_PROVIDER_MAX_RETRIES: '0' });
const naming = (tag, text) => ({ tag, val: expect.stringContaining(text) });

describe('the built vector-pgvector', () => {
  it('stores records, searches them with a nested filter, and deletes them', async () => {
    const { collections, vectors, search } = await start(postgres.url);
    await collections.upsertCollection('films', undefined, 2, 'cosine');
    const films = [
      ['a', [3, 4], { year: 2021, tags: ['noir'], seen: new Date('2024-01-05') }],
      ['b', [1, 0], { year: 2022, tags: ['noir', 'short'] }],
      ['c', [1, 1], { year: 2023, tags: [] }],
      ['d', [4, 3], { year: 1999, tags: ['noir'] }],
    ];
    const records = films.map(([id, values, about]) => ({ id, vector: dense(values), metadata: toMetadata(about) }));
    expect(await vectors.upsertVectors('films', records)).toMatchObject({ successCount: 4 });

    const filter = toFilter({ year: { $gt: 2000 }, $or: [{ tags: 'short' }, { $not: { seen: null } }] });
    const hits = await search.searchVectors('films', { tag: 'vector', val: dense([1, 0]) }, 10, filter);
    expect(hits.map(({ id, score, metadata }) => [id, score, fromMetadata(metadata)])).toEqual([
      ['b', 1, films[1][2]],
      ['a', expect.closeTo(0.6), films[0][2]],
    ]);
    expect(await vectors.deleteVectors('films', ['a', 'z'])).toBe(1);
    expect((await vectors.getVectors('films', ['d', 'a'])).map(({ vector }) => vector)).toEqual([dense([4, 3])]);
  });

  it('refuses a wrong dimension, and carries on', async () => {
    const { collections, vectors } = await start(postgres.url);
    await collections.upsertCollection('pairs', undefined, 2, 'euclidean');
    expect(await errorOf(vectors.upsertVector('pairs', 'a', dense([1, 2, 3])))).toEqual(
      naming('dimension-mismatch', 'expected 2'),
    );
    await vectors.upsertVector('pairs', 'a', dense([1, 2]));
    expect(await vectors.countVectors('pairs')).toBe(1n);
  });

  it.each([
    ['a missing setting', async () => undefined, 'invalid-params', 'DATABASE_URL is not set'],
    [
      'a wrong URL',
      async () => 'mysql://me:hunter22@127.0.0.1/db',
      'invalid-params',
      'DATABASE_URL must have the form',
    ],
    ['a refused connection', async () => `postgres://127.0.0.1:${await freePort()}/db`, 'connection-error', 'refused'],
    [
      'a web server',
      async () => (await serve(() => ({}))).url.replace('http', 'postgres'),
      'connection-error',
      '127.0.0.1',
    ],
    ...['sslmode=require', 'sslmode=verify-full', 'ssl=true', 'channel_binding=require', 'sslrootcert=ca.pem'].map(
      (demand) => [demand, async () => `${postgres.url}?${demand}`, 'unsupported-feature', 'dist/golem-1.5'],
    ),
  ])('names the cause of %s, and carries on', async (_, url, tag, text) => {
    const { collections, connection } = await start((await url()) ?? '');
    const error = await errorOf(collections.listCollections());
    expect(error).toEqual(naming(tag, text));
    expect(error.val).not.toContain('hunter22');
    await connection.connect(postgres.url);
    expect(await collections.collectionExists('absent')).toBe(false);
  });

  it('warns when it sends plain text to a URL that prefers TLS', async () => {
    const { collections, stderr } = await start(`${postgres.url}?sslmode=prefer`);
    await collections.listCollections();
    expect(await stderr()).toMatch(/prefers TLS.*plain text/);
  });
});
