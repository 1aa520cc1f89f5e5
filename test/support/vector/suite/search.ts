import { describe, expect, it } from 'vitest';
import { dense, toFilter } from '../../../../sdk/vector/helpers.ts';
import { errorOf } from '../../components.ts';
import { serve } from '../../server.ts';
import { idsOf, naming, near, noise, range, record } from '../values.ts';

export function searchTests(subject) {
  describe('search', () => {
    const plane = [record('a', [1, 0]), record('b', [3, 4]), record('d', [1, 9]), record('c', [1, -9])];

    it('gives distances and falling scores, with ties by id and inclusive bounds', async () => {
      const { search, searchExtended } = await subject.collection({ records: plane });
      const bounded = (minScore, maxDistance) =>
        search.searchVectors(near([1, 0]), 9, undefined, undefined, false, false, minScore, maxDistance);
      expect(await bounded(undefined, 5)).toMatchObject([
        { id: 'a', distance: 0, score: 1 },
        { id: 'b', distance: expect.closeTo(4.472, 3), score: expect.closeTo(1 / 5.472, 3) },
      ]);
      expect(idsOf(await bounded(undefined, 9))).toEqual(['a', 'b', 'c', 'd']);
      expect(idsOf(await bounded(0.1))).toEqual(['a', 'b', 'c', 'd']);
      expect(idsOf(await bounded(0.11))).toEqual(['a', 'b']);
      expect(idsOf(await searchExtended.searchRange(dense([1, 0]), Math.sqrt(20), 9))).toEqual(['b', 'c', 'd']);
      expect(idsOf(await searchExtended.searchRange(dense([1, 0]), 1, 9, undefined, undefined, 1))).toEqual(['b']);
    });

    it('leaves out the example of a search by id, and answers a batch in order', async () => {
      const { search } = await subject.collection({ records: plane });
      const answers = await search.batchSearch(
        [{ tag: 'by-id', val: 'a' }, near([1, 8]), near([1, -8])],
        1,
        undefined,
        undefined,
        true,
      );
      expect(answers.map(([{ id, vector }]) => ({ id, vector }))).toEqual([plane[1], plane[2], plane[3]]);
      expect(await search.searchVectors(near([1, 0]), 0)).toEqual([]);
      expect(await errorOf(search.searchVectors({ tag: 'by-id', val: 'z' }, 1))).toEqual(naming('not-found', '"z"'));
      expect(await errorOf(search.searchVectors(near([1]), 1))).toEqual(naming('dimension-mismatch', 'expected 2'));
      expect(await errorOf(search.searchVectors(near([1, Number.NaN]), 1))).toEqual(naming('invalid-vector', 'NaN'));
      expect(await errorOf(search.searchVectors(near([1, 0]), 10_001))).toEqual(naming('invalid-params', 'hits'));
    });

    it.each([undefined, 'ivfflat'])(
      'returns as many hits as asked for with the index %s, or refuses it',
      async (indexType) => {
        const { features } = await subject.component.provider.describe();
        const random = noise();
        const records = range(2000).map((n) => record(`r${n}`, random(4), { rare: n % 100 === 0 }));
        const made = subject.collection({ dimension: 4, records, indexType });
        if (indexType && !features.some(({ name }) => name === `index:${indexType}`)) {
          expect(await errorOf(made)).toEqual(naming('unsupported-feature', indexType));
          return;
        }
        const { search, searchExtended } = await made;
        const query = near([0.1, 0.2, 0.3, 0.4]);
        for (const limit of [100, 1500])
          expect(new Set(idsOf(await search.searchVectors(query, limit))).size).toBe(limit);
        expect(await search.searchVectors(query, 30, toFilter({ rare: true }))).toHaveLength(20);
        expect(await searchExtended.searchRange(query.val, undefined, 99)).toHaveLength(2000);
      },
    );

    it('searches by text through the embedding endpoint, and names the setting without one', async () => {
      const embedder = await serve(() => ({ json: { data: [{ index: 0, embedding: [3, 4] }] } }));
      const component = await subject.open({
        VECTOR_EMBEDDING_ENDPOINT: `${embedder.url}/v1`,
        VECTOR_EMBEDDING_MODEL: 'small',
        VECTOR_EMBEDDING_API_KEY: 'embedding-key',
      });
      const { name, searchExtended } = await subject.collection({ records: plane, component });
      expect(idsOf(await searchExtended.searchText('hello', 1))).toEqual(['b']);
      expect(embedder.requests.map(({ path, headers, json }) => [path, headers.authorization, json()])).toEqual([
        ['/v1/embeddings', 'Bearer embedding-key', { model: 'small', input: 'hello' }],
      ]);
      expect(await errorOf(subject.component.searchExtended.searchText(name, 'hello', 1))).toEqual(
        naming('unsupported-feature', 'VECTOR_EMBEDDING_ENDPOINT'),
      );
    });
  });
}
