import { fromVector, toCredentials, toExample, toQuery, toVector } from './vector-values.ts';

const unlessEmpty = (metadata) => (metadata.length > 0 ? metadata : undefined);
const big = (value) => (value === undefined ? undefined : BigInt(value));
const seconds = (time) => time && BigInt(Date.parse(time) / 1000);
const named = (pairs) => pairs && Object.fromEntries(pairs);

const toRecord = ({ id, vector = [], metadata }) => ({
  id,
  vector: fromVector(vector),
  metadata: unlessEmpty(metadata),
});
const toHit = (hit) => ({
  ...toRecord(hit),
  vector: hit.vector && fromVector(hit.vector),
  score: Math.fround(hit.score),
  distance: Math.fround(hit.distance),
});
const hits = async (found) => (await found).map(toHit);

const toInfo = ({ count, bytes, isIndexReady, metadata, createdAt, updatedAt, ...rest }) => ({
  ...rest,
  vectorCount: big(count),
  sizeBytes: big(bytes),
  indexReady: isIndexReady,
  providerStats: unlessEmpty(metadata),
  createdAt: seconds(createdAt),
  updatedAt: seconds(updatedAt),
});

const toNamespace = (collection, { name, count, bytes, metadata, createdAt }) => ({
  name,
  collection,
  vectorCount: big(count),
  sizeBytes: big(bytes),
  metadata: unlessEmpty(metadata),
  createdAt: seconds(createdAt),
});

const connecting = (call) => (endpoint, credentials, timeoutMs, options) =>
  call(endpoint, {
    credentials: credentials && toCredentials(credentials),
    timeoutMs,
    parameters: named(options?.map(([name, { val }]) => [name, val])),
  });

export function vectorExports({ typed: store }) {
  const at = (collection, namespace) =>
    namespace === undefined ? store.collection(collection) : store.collection(collection).namespace(namespace);

  return {
    collections: {
      async upsertCollection(name, description, dimension, metric, config, metadata) {
        const index = config && { type: config.indexType, parameters: named(config.parameters) };
        return toInfo(
          await (await store.createCollection(name, { description, dimension, metric, index, metadata })).info(),
        );
      },
      listCollections: async () => (await store.listCollections()).map(toInfo),
      getCollection: async (name) => toInfo(await at(name).info()),
      updateCollection: async (name, description, metadata) =>
        toInfo(await at(name).updateInfo({ description, metadata })),
      deleteCollection: store.deleteCollection,
      collectionExists: store.hasCollection,
    },
    vectors: {
      async upsertVectors(name, given, namespace) {
        const records = given.map((record) => ({ ...record, vector: toVector(record.vector) }));
        const { stored, failures = [] } = await at(name, namespace)
          .upsert(records)
          .catch((thrown) => (thrown.failures ? thrown : Promise.reject(thrown)));
        return {
          successCount: stored,
          failureCount: failures.length,
          errors: failures.map(({ index, code, message }) => [index, { tag: code, val: message }]),
        };
      },
      upsertVector: async (name, id, vector, metadata, namespace) =>
        void (await at(name, namespace).upsert({ id, vector: toVector(vector), metadata })),
      getVectors: async (name, ids, namespace, includeVectors, includeMetadata) =>
        (await at(name, namespace).get(ids, { includeVectors, includeMetadata })).map(toRecord),
      getVector: (name, id, namespace) =>
        at(name, namespace)
          .get(id)
          .then((found) => found && toRecord(found)),
      updateVector: (name, id, vector, metadata, namespace, merge) =>
        at(name, namespace).update(id, { vector: vector && toVector(vector), metadata, merge }),
      deleteVectors: (name, ids, namespace) => at(name, namespace).delete({ ids }),
      deleteByFilter: (name, filter, namespace) => at(name, namespace).delete({ filter }),
      deleteNamespace: (name, namespace) => at(name, namespace).delete({ all: true }),
      async listVectors(name, namespace, filter, pageSize, cursor, includeVectors, includeMetadata) {
        const page = await at(name, namespace).listPage({ filter, pageSize, cursor, includeVectors, includeMetadata });
        return { vectors: page.records.map(toRecord), nextCursor: page.cursor };
      },
      countVectors: async (name, filter, namespace) => big(await at(name, namespace).count({ filter })),
    },
    search: {
      searchVectors: (
        name,
        query,
        limit,
        filter,
        namespace,
        includeVectors,
        includeMetadata,
        minScore,
        maxDistance,
        pairs,
      ) =>
        hits(
          at(name, namespace).search({
            ...toQuery(query),
            limit,
            filter,
            includeVectors,
            includeMetadata,
            minScore,
            maxDistance,
            parameters: named(pairs),
          }),
        ),
      findSimilar: (name, vector, limit, namespace) =>
        hits(at(name, namespace).findSimilar(toVector(vector), { limit })),
      async batchSearch(name, queries, limit, filter, namespace, includeVectors, includeMetadata, pairs) {
        const options = { limit, filter, includeVectors, includeMetadata, parameters: named(pairs) };
        return Promise.all((await at(name, namespace).searchMany(queries.map(toQuery), options)).map(hits));
      },
    },
    searchExtended: {
      recommendVectors: (
        name,
        positive,
        negative,
        limit,
        filter,
        namespace,
        strategy,
        includeVectors,
        includeMetadata,
      ) =>
        hits(
          at(name, namespace).recommend({
            positive: positive.map(toExample),
            negative: negative?.map(toExample),
            limit,
            filter,
            strategy,
            includeVectors,
            includeMetadata,
          }),
        ),
      discoverVectors(name, given, limit, filter, namespace, includeVectors, includeMetadata) {
        const pairs = given.map(({ positive, negative }) => ({
          positive: toExample(positive),
          negative: toExample(negative),
        }));
        return hits(at(name, namespace).discover({ pairs, limit, filter, includeVectors, includeMetadata }));
      },
      async searchGroups(name, query, groupBy, groupSize, limit, filter, namespace, includeVectors, includeMetadata) {
        const groups = await at(name, namespace).searchGroups({
          ...toQuery(query),
          groupBy,
          groupSize,
          limit,
          filter,
          includeVectors,
          includeMetadata,
        });
        return groups.map((group) => ({
          groupValue: group.value,
          results: group.hits.map(toHit),
          groupCount: group.hits.length,
        }));
      },
      searchRange: (
        name,
        vector,
        minDistance,
        maxDistance,
        filter,
        namespace,
        limit,
        includeVectors,
        includeMetadata,
      ) =>
        hits(
          at(name, namespace).searchRange({
            vector: toVector(vector),
            minDistance,
            maxDistance,
            filter,
            limit,
            includeVectors,
            includeMetadata,
          }),
        ),
      searchText: (name, text, limit, filter, namespace) => hits(at(name, namespace).search({ text, limit, filter })),
    },
    analytics: {
      async getCollectionStats(name, namespace) {
        const { count, dimension, bytes, indexBytes, namespaces } = await at(name, namespace).stats();
        const namespaceStats = namespaces.map((own) => [
          own.name,
          { vectorCount: big(own.count), sizeBytes: big(own.bytes) },
        ]);
        return {
          vectorCount: big(count),
          dimension,
          sizeBytes: big(bytes),
          indexSizeBytes: big(indexBytes),
          namespaceStats,
        };
      },
      async getFieldStats(name, asked, namespace) {
        const { field, count, uniqueValues, nullCount, type, samples } = await at(name, namespace).fieldStats(asked);
        return {
          fieldName: field,
          valueCount: big(count),
          uniqueValues: big(uniqueValues),
          nullCount: big(nullCount),
          dataType: type,
          sampleValues: samples,
        };
      },
      getFieldDistribution: async (name, field, limit, namespace) =>
        (await at(name, namespace).fieldDistribution(field, { limit })).map(({ value, count }) => [value, big(count)]),
    },
    namespaces: {
      upsertNamespace: async (name, namespace, metadata) =>
        toNamespace(name, await at(name).createNamespace(namespace, { metadata })),
      listNamespaces: async (name) => (await at(name).listNamespaces()).map((info) => toNamespace(name, info)),
      getNamespace: async (name, namespace) => toNamespace(name, await at(name).getNamespace(namespace)),
      deleteNamespace: (name, namespace) => at(name).deleteNamespace(namespace),
      namespaceExists: (name, namespace) => at(name).hasNamespace(namespace),
    },
    connection: {
      connect: connecting(store.connect),
      testConnection: connecting(store.testConnection),
      disconnect: store.disconnect,
      async getConnectionStatus() {
        const { lastActivity, ...rest } = await store.connectionStatus();
        return { ...rest, lastActivity: seconds(lastActivity) };
      },
    },
  };
}
