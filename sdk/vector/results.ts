import type * as Collections from 'golem:vector/collections@1.0.0';
import type * as Namespaces from 'golem:vector/namespaces@1.0.0';
import type { SearchResult, VectorRecord } from 'golem:vector/types@1.0.0';
import { forEachBreathing } from '../../shared/runtime/breathing.ts';
import { compact, fromF32, optional } from '../common/results.ts';
import type { StoreContext } from './backend.ts';
import type { CollectionInfo, Hit, NamespaceInfo, StoredRecord, Values } from './types.ts';
import { fromVectorData } from './vectors.ts';

export function toRecord<V extends Values>(
  { decode }: StoreContext<V>,
  { id, vector, metadata }: Partial<VectorRecord> & { id: string },
): StoredRecord<V> {
  const values = optional(vector, fromVectorData);
  return values
    ? { id, vector: values, metadata: decode.metadata(metadata) }
    : { id, metadata: decode.metadata(metadata) };
}

export async function toRecords<V extends Values>(
  context: StoreContext<V>,
  found: readonly VectorRecord[],
): Promise<StoredRecord<V>[]> {
  const records: StoredRecord<V>[] = [];
  await forEachBreathing(found, context.backend.breathe, (record) => records.push(toRecord(context, record)));
  return records;
}

export async function toHits<V extends Values>(
  context: StoreContext<V>,
  found: readonly SearchResult[],
): Promise<Hit<V>[]> {
  const hits: Hit<V>[] = [];
  await forEachBreathing(found, context.backend.breathe, (hit) => {
    hits.push(
      Object.assign({ id: hit.id, score: fromF32(hit.score), distance: fromF32(hit.distance) }, toRecord(context, hit)),
    );
  });
  return hits;
}

export function toTime(unixSeconds: bigint | undefined): string | undefined {
  return optional(unixSeconds, (seconds) => new Date(1000 * Number(seconds)).toISOString());
}

export function toCollectionInfo<V extends Values>(
  { decode }: StoreContext<V>,
  info: Collections.CollectionInfo,
): CollectionInfo<V> {
  return compact({
    name: info.name,
    dimension: info.dimension,
    metric: info.metric,
    count: Number(info.vectorCount),
    isIndexReady: info.indexReady,
    metadata: decode.metadata(info.providerStats),
    description: info.description,
    bytes: optional(info.sizeBytes, Number),
    createdAt: toTime(info.createdAt),
    updatedAt: toTime(info.updatedAt),
  });
}

export function toNamespaceInfo<V extends Values>(
  { decode }: StoreContext<V>,
  info: Namespaces.NamespaceInfo,
): NamespaceInfo<V> {
  return compact({
    name: info.name,
    count: Number(info.vectorCount),
    bytes: Number(info.sizeBytes),
    metadata: decode.metadata(info.metadata),
    createdAt: toTime(info.createdAt),
  });
}
