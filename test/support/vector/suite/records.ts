import { describe, expect, it } from 'vitest';
import { dense, fromMetadata, toFilter, toMetadata } from '../../../../sdk/vector/helpers.ts';
import { errorOf } from '../../components.ts';
import { idsOf, listAll, naming, near, noise, range, record } from '../values.ts';

export function recordTests(subject) {
  describe('records', () => {
    it('returns every id as it was given', async () => {
      const uuid = '3f2504e0-4f89-41d3-9a0c-0305e82c3301';
      const ids = [
        './a.txt_1',
        '7',
        '007',
        '18446744073709551615',
        uuid,
        uuid.toUpperCase(),
        'a b',
        'é😀',
        '"\\\'; --',
        'nul\0',
        'nul\x01',
        '\n',
        '~x',
        '~pb~x',
        'constructor',
        '__proto__',
        'é'.repeat(256),
      ];
      const store = await subject.collection({ records: ids.map((id, at) => record(id, [at, 1])) });
      expect(idsOf(await listAll(store, { limit: 3 })).sort()).toEqual(ids.toSorted());
      expect(idsOf(await store.vectors.getVectors([...ids.toReversed(), 'absent']))).toEqual(ids.toReversed());
      expect(idsOf(await store.search.searchVectors(near([0, 1]), 99, undefined, undefined, false, false))).toEqual(
        ids,
      );
      expect(await store.vectors.deleteVectors(ids)).toBe(ids.length);
      expect(await store.vectors.countVectors()).toBe(0n);
    });

    it('returns nulls, objects and lists as given, and only the parts asked for', async () => {
      const about = { a: null, b: { c: 1 }, d: [1, 2] };
      const { vectors } = await subject.collection({ records: [record('a', [0, 0], about)] });
      const [bare] = await vectors.getVectors(['a'], undefined, false);
      expect([bare.vector, fromMetadata(bare.metadata)]).toEqual([dense([]), about]);
      expect(await vectors.getVectors(['a'], undefined, true, false)).toEqual([record('a', [0, 0])]);
    });

    it.each([[[3, 4]], [[3e-6, 4e-6]], [[3e9, 4e9]]])('returns %j unscaled under cosine', async (values) => {
      const { vectors, search } = await subject.collection({ metric: 'cosine', records: [record('a', values)] });
      const { val } = (await vectors.getVector('a')).vector;
      expect(values.map((value, at) => val[at] / value)).toEqual([expect.closeTo(1, 6), expect.closeTo(1, 6)]);
      expect((await search.findSimilar(dense([1, 0]), 1))[0].score).toBeCloseTo(0.6, 5);
    });

    it('reports bad records by position, stores the rest, and lets the last of an id win', async () => {
      const { vectors } = await subject.collection({ metric: 'cosine' });
      const result = await vectors.upsertVectors([
        record('a', [1, 0], { n: 1 }),
        record('b', [1, 2, 3]),
        record('a', [0, 1], { n: 2 }),
        record('a', [Number.NaN, 1], { n: 3 }),
        record('', [1, 0]),
        record('c', [0, 0]),
        record('d', [1, Number.POSITIVE_INFINITY]),
        record('e'.repeat(513), [1, 0]),
        record('f', [1, 0], { _patchbay: 1 }),
        record('g', [1, 0], { n: Number.NaN }),
        { ...record('h', [1, 0]), metadata: [['t', { tag: 'datetime-val', val: '2024-02-30' }]] },
      ]);
      expect(result).toMatchObject({ successCount: 2, failureCount: 9 });
      expect(result.errors.map(([at, { tag }]) => `${at} ${tag}`)).toEqual([
        ...['1 dimension-mismatch', '3 invalid-vector', '4 invalid-params', '5 invalid-vector', '6 invalid-vector'],
        ...[7, 8, 9, 10].map((at) => `${at} invalid-params`),
      ]);
      expect((await vectors.listVectors()).vectors).toEqual([record('a', [0, 1], { n: 2 })]);
    });

    it('splits a batch by bytes, and refuses only a record past the stated limit', async () => {
      const { limits } = await subject.component.provider.describe();
      const { value } =
        limits.find(({ name }) => name === 'stored-metadata') ?? limits.find(({ name }) => name === 'metadata-size');
      const random = noise();
      const records = range(200).map((id) => record(String(id), random(1536), { text: 'x'.repeat(30_000) }));
      records.push(record('7', random(1536), { text: 'x'.repeat(Number(value)) }));
      const { vectors, search } = await subject.collection({
        dimension: 1536,
        indexType: subject.store === 'pinecone' ? undefined : 'flat',
      });
      expect(await vectors.upsertVectors(records)).toEqual({
        successCount: 200,
        failureCount: 1,
        errors: [[200, naming('invalid-params', String(value))]],
      });
      expect(await vectors.getVector('7')).toEqual(records[7]);
      expect(await search.findSimilar(records[0].vector, 150)).toHaveLength(150);
    });

    it('merges top-level keys on update unless told not to', async () => {
      const { vectors } = await subject.collection({ records: [record('a', [1, 2], { x: 1, y: { p: 1 } })] });
      const now = async () =>
        vectors.getVector('a').then(({ vector, metadata }) => [[...vector.val], fromMetadata(metadata)]);
      await vectors.updateVector('a', undefined, toMetadata({ y: { q: 2 }, z: null }));
      expect(await now()).toEqual([[1, 2], { x: 1, y: { q: 2 }, z: null }]);
      await vectors.updateVector('a', undefined, toMetadata({ w: 0 }), undefined, false);
      await vectors.updateVector('a', dense([5, 6]), undefined, undefined, false);
      expect(await now()).toEqual([[5, 6], { w: 0 }]);
      expect(await errorOf(vectors.updateVector('b', dense([1, 1])))).toEqual(naming('not-found', '"b"'));
    });

    it('counts only what a delete found, and shows the delete at once', async () => {
      const { vectors, search } = await subject.collection();
      expect(await vectors.deleteVectors(['a'])).toBe(0);
      await vectors.upsertVector('a', dense([1, 0]));
      expect(await vectors.deleteVectors(['a', 'b', 'a', 'c'])).toBe(1);
      expect([
        await vectors.getVectors(['a']),
        await search.findSimilar(dense([1, 0]), 5),
        await vectors.countVectors(),
      ]).toEqual([[], [], 0n]);
    });

    it('pages through every record once, also while each page is deleted', async () => {
      const store = await subject.collection({
        records: range(260).map((n) => record(`r${(n * 37) % 260}`, [n, 1], { n })),
      });
      const low = await listAll(store, { limit: 70, filter: toFilter({ n: { $lt: 150 } }) });
      expect(low.map(({ vector }) => vector.val[0]).sort((a, b) => a - b)).toEqual(range(150));
      const sizes = [];
      for (let cursor; sizes.length === 0 || cursor; ) {
        const page = await store.vectors.listVectors(undefined, undefined, 65, cursor);
        sizes.push(await store.vectors.deleteVectors(idsOf(page.vectors)));
        cursor = page.nextCursor;
      }
      expect(sizes).toEqual([65, 65, 65, 65]);
      expect(await errorOf(store.vectors.listVectors(undefined, undefined, 5, 'nonsense'))).toEqual(
        naming('invalid-params', 'cursor'),
      );
    });
  });
}
