import { describe, expect, it } from 'vitest';
import { dense, fromMetadata, toMetadata } from '../../../../sdk/vector/helpers.ts';
import { errorOf } from '../../components.ts';
import { naming, noise, range, record } from '../values.ts';

export function catalogueTests(subject) {
  describe('collections', () => {
    it('keeps a name, description and metadata, and lists the collection until it is deleted', async () => {
      const { name, collections } = await subject.collection({
        name: `9-${subject.freshName()}`.padEnd(45, '_'),
        records: [record('a', [1, 2])],
      });
      const about = { owner: 'é "x"', since: new Date(0), big: 2n ** 62n };
      await collections.updateCollection("It's\na test", undefined);
      await collections.updateCollection(undefined, toMetadata(about));
      const info = await collections.getCollection();
      expect(info).toMatchObject({
        name,
        description: "It's\na test",
        dimension: 2,
        metric: 'euclidean',
        vectorCount: 1n,
        indexReady: true,
      });
      expect(fromMetadata(info.providerStats)).toEqual(about);
      expect(info.createdAt).toBeGreaterThan(1_700_000_000n);
      const listed = async () =>
        (await subject.component.collections.listCollections()).filter((one) => one.name === name);
      expect(await listed()).toMatchObject([{ description: info.description, vectorCount: 1n }]);
      await collections.deleteCollection();
      expect(await listed()).toEqual([]);
      expect(await collections.collectionExists()).toBe(false);
    });

    it('never drops data on a second upsert, and refuses another shape', async () => {
      const { collections, vectors } = await subject.collection({ records: [record('a', [1, 2])] });
      expect(await collections.upsertCollection('Again', 2, 'euclidean')).toMatchObject({
        description: 'Again',
        vectorCount: 1n,
      });
      expect(await errorOf(collections.upsertCollection(undefined, 3, 'euclidean'))).toEqual(
        naming('dimension-mismatch', '3'),
      );
      expect(await errorOf(collections.upsertCollection(undefined, 2, 'cosine'))).toEqual(
        naming('already-exists', 'euclidean'),
      );
      const half = { parameters: [['vector-kind', 'half']] };
      expect(await errorOf(collections.upsertCollection(undefined, 2, 'euclidean', half))).toEqual(
        naming('already-exists'),
      );
      expect(await vectors.countVectors()).toBe(1n);
    });

    it.each(['absent', 'x"; DROP TABLE y; --', '../a', '..', 'nul\0'])('finds no collection %j', async (name) => {
      const { collections, vectors, search } = subject.component;
      expect(await collections.collectionExists(name)).toBe(false);
      const calls = [
        () => collections.getCollection(name),
        () => collections.deleteCollection(name),
        () => vectors.countVectors(name),
        () => search.findSimilar(name, dense([1]), 1),
      ];
      for (const call of calls) expect(await errorOf(call())).toEqual(naming('not-found'));
    });

    it('refuses a bad name, dimension or index, and leaves nothing behind', async () => {
      const { collections } = subject.component;
      const name = subject.freshName();
      const refusal = (...args) => errorOf(collections.upsertCollection(...args));
      expect(await refusal('a b', undefined, 2, 'cosine')).toEqual(naming('invalid-params', 'letters'));
      expect(await refusal(name, undefined, 0, 'cosine')).toEqual(naming('invalid-params', 'dimension'));
      expect(await refusal(name, undefined, 70_000, 'cosine')).toEqual(naming('invalid-params', '70000'));
      expect(await refusal(name, 'x'.repeat(20_000), 2, 'cosine')).toEqual(naming('invalid-params', 'note-size'));
      expect(await refusal(name, undefined, 2, 'cosine', { indexType: 'btree', parameters: [] })).toEqual(
        naming('unsupported-feature', 'btree'),
      );
      expect(await collections.collectionExists(name)).toBe(false);
    });

    it.each([1, 2048, 3072, 4096])('stores and searches %i dimensions', async (dimension) => {
      const random = noise();
      const records = range(3).map((id) => record(String(id), random(dimension)));
      const { search, vectors } = await subject.collection({ dimension, records });
      expect(await search.findSimilar(records[1].vector, 1)).toMatchObject([
        { id: '1', distance: expect.closeTo(0, 1) },
      ]);
      expect((await vectors.getVector('2')).vector).toEqual(records[2].vector);
    });
  });

  describe('namespaces', () => {
    it.each(['a', '__default__', 'é "x" \\ \'; --\n', '~pb~notes'])(
      'keeps the same id apart in %j and another',
      async (name) => {
        const { vectors, search, namespaces } = await subject.collection({
          records: [record('x', [0, 0], { in: '' })],
        });
        for (const namespace of [name, 'b'])
          await vectors.upsertVector('x', dense([1, 1]), toMetadata({ in: namespace }), namespace);
        expect((await namespaces.listNamespaces()).map((one) => [one.name, one.vectorCount]).sort()).toEqual(
          [
            ['', 1n],
            [name, 1n],
            ['b', 1n],
          ].sort(),
        );
        expect(
          (await search.findSimilar(dense([0, 0]), 5, name)).map(({ metadata }) => fromMetadata(metadata)),
        ).toEqual([{ in: name }]);
        expect(await vectors.deleteVectors(['x'], name)).toBe(1);
        expect(await vectors.getVector('x', name)).toBeUndefined();
        expect(fromMetadata((await vectors.getVector('x', 'b')).metadata)).toEqual({ in: 'b' });
        expect(await vectors.deleteNamespace('b')).toBe(1);
        expect([
          await vectors.countVectors(),
          await vectors.countVectors(undefined, ''),
          await vectors.countVectors(undefined, 'b'),
        ]).toEqual([1n, 1n, 0n]);
      },
    );

    it('keeps a declared namespace and its metadata until it is deleted with its records', async () => {
      const { name, vectors, namespaces, analytics } = await subject.collection();
      expect(await namespaces.namespaceExists('shop')).toBe(false);
      await namespaces.upsertNamespace('shop', toMetadata({ plan: 'free' }));
      expect(await namespaces.listNamespaces()).toMatchObject([{ name: 'shop', collection: name, vectorCount: 0n }]);
      await vectors.upsertVectors([record('a', [1, 2]), record('b', [1, 3])], 'shop');
      await namespaces.upsertNamespace('shop');
      expect(await namespaces.getNamespace('shop')).toMatchObject({
        vectorCount: 2n,
        sizeBytes: 16n,
        metadata: toMetadata({ plan: 'free' }),
      });
      expect(await analytics.getCollectionStats()).toMatchObject({
        vectorCount: 2n,
        dimension: 2,
        namespaceStats: [['shop', { vectorCount: 2n }]],
      });
      expect((await analytics.getCollectionStats('other')).vectorCount).toBe(0n);
      await namespaces.deleteNamespace('shop');
      expect(await namespaces.listNamespaces()).toEqual([]);
      expect(await errorOf(namespaces.getNamespace('shop'))).toEqual(naming('not-found', 'shop'));
      expect(await errorOf(namespaces.deleteNamespace('shop'))).toEqual(naming('not-found', 'shop'));
    });
  });
}
