import type { DistanceMetric, Metadata, VectorData, VectorRecord } from 'golem:vector/types@1.0.0';
import type { VectorStore } from '../../sdk/load/load.ts';

export const METRICS: readonly DistanceMetric[] = [
  'cosine',
  'euclidean',
  'dot-product',
  'manhattan',
  'hamming',
  'jaccard',
];

export interface Namespace {
  readonly name: string;
  readonly metadata?: Metadata | undefined;
}

/** What it takes to make a collection again, besides its records. */
export interface Layout {
  readonly dimension: number;
  readonly metric: DistanceMetric;
  readonly parameters: [string, string][];
  readonly description?: string | undefined;
  readonly metadata?: Metadata | undefined;
  readonly namespaces: readonly Namespace[];
}

export interface CountedLayout extends Layout {
  readonly namespaces: readonly (Namespace & { readonly count: number })[];
}

const PAGE_SIZE = 500;

function dimensionOf({ tag, val }: VectorData): number {
  if (tag === 'dense') return val.length;
  if (tag === 'hybrid') return val[0].length;
  if (tag === 'named') return val[0]?.[1].length ?? 0;
  return tag === 'sparse' ? val.totalDimensions : val.dimensions;
}

function parametersOf({ tag, val }: VectorData): [string, string][] {
  if (tag !== 'named') return [['vector-kind', tag]];
  return [['named-vectors', val.map(([name, values]) => `${name}:${values.length}`).join()]];
}

export function layoutFor(sample: VectorData, metric: DistanceMetric | undefined): Layout {
  const usual = {
    binary: 'hamming',
    sparse: 'dot-product',
    dense: 'cosine',
    half: 'cosine',
    named: 'cosine',
    hybrid: 'dot-product',
  } as const;
  return {
    dimension: dimensionOf(sample),
    metric: metric ?? usual[sample.tag],
    parameters: parametersOf(sample),
    namespaces: [],
  };
}

/** Includes the default namespace, with the number of records in each. */
export function readLayout(store: VectorStore, collection: string): CountedLayout {
  const { dimension, metric, description, providerStats } = store.collections.getCollection(collection);
  const listed = store.namespaces.listNamespaces(collection).filter(({ name }) => name !== '');
  const namespaces = [{ name: '', metadata: undefined }, ...listed].map(({ name, metadata }) => ({
    name,
    metadata,
    count: Number(store.vectors.countVectors(collection, undefined, name)),
  }));
  // The interface does not tell the kind of a collection's vectors, so one of them has to.
  const filled = namespaces.find(({ count }) => count > 0);
  const [sample] = filled
    ? store.vectors.listVectors(collection, filled.name, undefined, 1, undefined, true, false).vectors
    : [];
  return {
    dimension,
    metric,
    description,
    metadata: providerStats,
    parameters: sample ? parametersOf(sample.vector) : [],
    namespaces,
  };
}

export function applyLayout(store: VectorStore, collection: string, layout: Layout): void {
  const { description, dimension, metric, parameters, metadata, namespaces } = layout;
  store.collections.upsertCollection(collection, description, dimension, metric, { parameters }, metadata);
  for (const { name, metadata } of namespaces)
    if (name !== '') store.namespaces.upsertNamespace(collection, name, metadata);
}

export function* pagesOf(
  store: VectorStore,
  collection: string,
  namespace: string,
  from?: string,
): Generator<{ records: VectorRecord[]; next: string | undefined }> {
  let cursor = from;
  do {
    const page = store.vectors.listVectors(collection, namespace, undefined, PAGE_SIZE, cursor, true, true);
    cursor = page.nextCursor;
    yield { records: page.vectors, next: cursor };
  } while (cursor !== undefined);
}
