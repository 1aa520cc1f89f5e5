import { describe, expect, it } from 'vitest';
import { dense, toFilter } from '../../../sdk/vector/helpers.ts';
import { startMilvus } from '../../stand-ins/milvus.ts';
import { errorOf, fromSources } from '../../support/components.ts';
import { idsOf, listAll, naming, near, range, record } from '../../support/vector/values.ts';
import { hasVendorData, vendorFile } from '../../support/vendor.ts';

async function start() {
  const server = await startMilvus();
  const post = (route, body) =>
    fetch(`${server.url}/v2/vectordb/${route}`, {
      method: 'POST',
      headers: { authorization: `Bearer ${server.key}` },
      body: JSON.stringify({ collectionName: 'books', ...body }),
    });
  return { server, post, ...(await fromSources('vector-milvus', server.env)) };
}

describe('vector-milvus on a collection that another tool made', () => {
  it('lists, reads and searches it, and refuses to write', async () => {
    const { post, collections, vectors, search } = await start();
    const fields = [
      { fieldName: 'pk', dataType: 'Int64', isPrimary: true },
      { fieldName: 'pages', dataType: 'Int64' },
      { fieldName: 'about', dataType: 'JSON' },
      { fieldName: 'embedding', dataType: 'FloatVector', elementTypeParams: { dim: 2 } },
    ];
    await post('collections/create', {
      schema: { fields },
      indexParams: [{ fieldName: 'embedding', metricType: 'L2' }],
    });
    await post('entities/upsert', {
      data: range(12)
        .reverse()
        .map((pk) => ({ pk, pages: 10 * pk, about: { odd: pk % 2 === 1 }, embedding: [pk, 0] })),
    });

    expect(await collections.listCollections()).toMatchObject([
      { name: 'books', dimension: 2, metric: 'euclidean', vectorCount: 12n },
    ]);
    expect(await vectors.getVectors('books', ['3', '03', 'x'])).toEqual([
      record('3', [3, 0], { pages: 30, about: { odd: true } }),
    ]);
    const listing = { vectors: { listVectors: (...args) => vectors.listVectors('books', ...args) } };
    expect(idsOf(await listAll(listing, { limit: 3 }))).toEqual(range(12).map(String));
    const filter = toFilter({ pages: { $gt: 30 }, 'about.odd': true });
    expect(await search.searchVectors('books', near([0, 0]), 1, filter)).toMatchObject([{ id: '5', distance: 5 }]);
    expect(await errorOf(vectors.upsertVector('books', '1', dense([1, 1])))).toEqual(
      naming('unsupported-feature', 'another tool'),
    );
  });

  it.runIf(hasVendorData)('describes one that is not loaded, from published replies', async () => {
    const { server, collections } = await start();
    const [described, stats] = ['describe', 'get_stats'].map((name) => ({
      json: vendorFile(`milvus/fixtures-milvus-ruby/collections/${name}.json`),
    }));
    server.next(described, described, described, stats, described);
    expect(await collections.getCollection('book')).toMatchObject({
      dimension: 2,
      indexReady: false,
      vectorCount: BigInt(stats.json.data.rowCount),
    });
  });
});
