import { dense, toFilter, toMetadata } from '../../../sdk/vector/helpers.ts';
import { errorOf } from '../components.ts';
import { record } from './values.ts';

/** The same conversations for every store. They leave out times and sizes, which differ from run to run. */
export const scenarios = {
  async records({ collections, vectors, search }) {
    const { name, vectorCount } = await collections.upsertCollection('films', 'Films', 2, 'cosine');
    return [
      { name, vectorCount },
      await vectors.upsertVectors('films', [
        record('a', [3, 4], { year: 2021, title: 'Dawn', big: 2n ** 60n }),
        record('b', [1, 0], { year: 2022, title: 'Dusk' }),
        record('c', [0, 1], { year: 2023, title: 'Noon' }),
        record('d', [1, 2, 3], {}),
      ]),
      await search.searchVectors('films', { tag: 'vector', val: dense([1, 0]) }, 2, toFilter({ year: { $lt: 2023 } })),
      await vectors.deleteVectors('films', ['b', 'z']),
      await vectors.deleteByFilter('films', toFilter({ title: { $regex: 'o+n' } })),
      await vectors.listVectors('films'),
    ];
  },

  async namespaces({ collections, vectors, namespaces }) {
    await collections.upsertCollection('Shop_1', undefined, 2, 'euclidean');
    const { metadata } = await namespaces.upsertNamespace('Shop_1', 'é', toMetadata({ plan: 'free' }));
    await vectors.upsertVector('Shop_1', 'a', dense([1, 2]), undefined, 'é');
    await vectors.updateVector('Shop_1', 'a', undefined, toMetadata({ sold: true }), 'é');
    return [
      metadata,
      await vectors.getVector('Shop_1', 'a', 'é'),
      await namespaces.deleteNamespace('Shop_1', 'é'),
      await collections.deleteCollection('Shop_1'),
      await errorOf(vectors.countVectors('Shop_1')),
    ];
  },
};

export async function ping({ collections, vectors, search }) {
  await collections.upsertCollection('pinged', undefined, 2, 'cosine');
  await vectors.upsertVectors('pinged', [record('a', [3, 4], { year: 2021 })]);
  await search.searchVectors('pinged', { tag: 'vector', val: dense([1, 0]) }, 1, undefined, undefined, true, true);
}
