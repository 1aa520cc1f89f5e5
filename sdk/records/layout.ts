import type { DistanceMetric, Metadata, VectorData } from 'golem:vector/types@1.0.0';
import type { CallOptions } from '../common/types.ts';
import type { Collection, StoredRecord, TypedValues, VectorStore } from '../vector/types.ts';
import { toVectorData } from '../vector/vectors.ts';

/** Records are moved with their metadata exactly as it is stored. */
export type TypedStore = VectorStore<TypedValues>;
export type TypedCollection = Collection<TypedValues>;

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

/** A file has no field for metadata that is empty. */
export function unlessEmpty(metadata: Metadata): Metadata | undefined {
  return metadata.length > 0 ? metadata : undefined;
}

/** Includes the default namespace, with the number of records in each. */
export async function readLayout(collection: TypedCollection, options: CallOptions): Promise<CountedLayout> {
  const { dimension, metric, description, metadata } = await collection.info(options);
  const listed = (await collection.listNamespaces(options)).filter(({ name }) => name !== '');
  const namespaces: CountedLayout['namespaces'][number][] = [];
  for (const { name, metadata: own } of [{ name: '', metadata: [] }, ...listed]) {
    namespaces.push({ name, metadata: unlessEmpty(own), count: await collection.namespace(name).count(options) });
  }
  // The interface does not tell the kind of a collection's vectors, so one of them has to.
  const filled = namespaces.find(({ count }) => count > 0);
  const page =
    filled && (await collection.namespace(filled.name).listPage({ ...options, pageSize: 1, includeMetadata: false }));
  const sample = page?.records[0]?.vector;
  const parameters = sample ? parametersOf(toVectorData(sample, 'vector')) : [];
  return { dimension, metric, description, metadata: unlessEmpty(metadata), parameters, namespaces };
}

export async function applyLayout(
  store: TypedStore,
  name: string,
  layout: Layout,
  options: CallOptions,
): Promise<void> {
  const { parameters, namespaces, ...rest } = layout;
  const collection = await store.createCollection(name, {
    ...options,
    ...rest,
    index: { parameters: Object.fromEntries(parameters) },
  });
  for (const namespace of namespaces) {
    if (namespace.name !== '')
      await collection.createNamespace(namespace.name, { ...options, metadata: namespace.metadata });
  }
}

export async function* pagesOf(
  collection: TypedCollection,
  options: CallOptions,
  from?: string,
): AsyncGenerator<{ records: StoredRecord<TypedValues>[]; cursor?: string }> {
  let cursor = from;
  do {
    const page = await collection.listPage({ ...options, pageSize: PAGE_SIZE, cursor });
    cursor = page.cursor;
    yield page;
  } while (cursor !== undefined);
}
