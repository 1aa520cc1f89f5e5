import type { RecommendationStrategy } from 'golem:vector/search-extended@1.0.0';
import type { DistanceMetric, FilterExpression, Metadata, MetadataValue } from 'golem:vector/types@1.0.0';
import type { CallOptions, Closable, Optional } from '../common/types.ts';
import type { Plain, PlainObject } from './helpers.ts';

export type { DistanceMetric };

/** How metadata comes back: as plain objects, or from `store.typed` as the interface's own values. */
export interface PlainValues {
  metadata: PlainObject;
  value: Plain;
}

export interface TypedValues {
  metadata: Metadata;
  value: MetadataValue;
}

export type Values = PlainValues | TypedValues;

/** One vector for each text, in order. */
export type Embed = (
  texts: string[],
  options: CallOptions,
) => Promise<readonly ArrayLike<number>[]> | readonly ArrayLike<number>[];

export type StoreOptions = Optional<{
  /** Turns text into vectors, in place of `VECTOR_EMBEDDING_ENDPOINT`. */
  embed: Embed;
}>;

export interface VectorStore<V extends Values = PlainValues> extends Closable {
  /** Makes the collection, or checks that the one of that name has this dimension and metric. */
  createCollection(name: string, options: CollectionOptions): Promise<Collection<V>>;
  /** Sends nothing. */
  collection(name: string): Collection<V>;
  listCollections(options?: CallOptions): Promise<CollectionInfo<V>[]>;
  hasCollection(name: string, options?: CallOptions): Promise<boolean>;
  deleteCollection(name: string, options?: CallOptions): Promise<void>;

  /** Uses this server from now on, in place of the one in the settings. */
  connect(endpoint: string, options?: ConnectOptions): Promise<void>;
  testConnection(endpoint: string, options?: ConnectOptions): Promise<boolean>;
  /** Goes back to the settings. */
  disconnect(options?: CallOptions): Promise<void>;
  connectionStatus(options?: CallOptions): Promise<ConnectionStatus>;

  /** The same store, giving metadata exactly as it is stored. That keeps 1.0 apart from 1, and a time's offset. */
  readonly typed: VectorStore<TypedValues>;
}

/** The records of one namespace of a collection, which is the default one until `namespace` names another. */
export interface Collection<V extends Values = PlainValues> {
  readonly name: string;
  namespace(name: string): Collection<V>;

  /** If the store refuses some records, it keeps the others and this throws, with `failures` and `stored`. */
  upsert(records: readonly RecordInput[] | RecordInput, options?: CallOptions): Promise<{ stored: number }>;
  /** In the order asked, leaving out those that are not there. */
  get(ids: readonly string[], options?: Include & CallOptions): Promise<StoredRecord<V>[]>;
  get(id: string, options?: Include & CallOptions): Promise<StoredRecord<V> | undefined>;
  update(id: string, options: UpdateOptions): Promise<void>;
  /** Gives the number of records that were deleted. */
  delete(options: DeleteOptions): Promise<number>;
  count(options?: FilterOptions): Promise<number>;
  list(options?: ListOptions): AsyncGenerator<StoredRecord<V>, void, undefined>;
  /** One page, with the cursor for the next if there is one. */
  listPage(options?: ListOptions): Promise<{ records: StoredRecord<V>[]; cursor?: string }>;

  /** The nearest first. */
  search(options: Query & SearchOptions): Promise<Hit<V>[]>;
  searchMany(queries: readonly Query[], options?: HitOptions & Tuning): Promise<Hit<V>[][]>;
  findSimilar(vector: VectorInput, options?: CallOptions & Optional<{ limit: number }>): Promise<Hit<V>[]>;
  /** All within the distance, unless there is a `limit`. */
  searchRange(options: RangeOptions): Promise<Hit<V>[]>;
  searchGroups(options: Query & GroupOptions): Promise<Group<V>[]>;
  recommend(options: RecommendOptions): Promise<Hit<V>[]>;
  discover(options: DiscoverOptions): Promise<Hit<V>[]>;

  /** These two are about the whole collection, whatever the namespace. */
  info(options?: CallOptions): Promise<CollectionInfo<V>>;
  updateInfo(options: CallOptions & Optional<{ description: string; metadata: object }>): Promise<CollectionInfo<V>>;
  /** For all namespaces, unless one was named. */
  stats(options?: CallOptions): Promise<CollectionStats>;
  fieldStats(field: string, options?: CallOptions): Promise<FieldStats<V>>;
  /** The commonest values first. */
  fieldDistribution(
    field: string,
    options?: CallOptions & Optional<{ limit: number }>,
  ): Promise<{ value: V['value']; count: number }[]>;

  /** Only to declare one, or to give it metadata: a namespace also exists while it holds records. */
  createNamespace(name: string, options?: CallOptions & Optional<{ metadata: object }>): Promise<NamespaceInfo<V>>;
  listNamespaces(options?: CallOptions): Promise<NamespaceInfo<V>[]>;
  getNamespace(name: string, options?: CallOptions): Promise<NamespaceInfo<V>>;
  hasNamespace(name: string, options?: CallOptions): Promise<boolean>;
  /** With its records. */
  deleteNamespace(name: string, options?: CallOptions): Promise<void>;
}

export interface SparseVector<Numbers = number[]> {
  indices: Numbers;
  values: Numbers;
  dimensions: number;
}

/** A list of numbers is a dense vector. Any other kind is an object with one key. */
export type Vector<Numbers = number[]> =
  | Numbers
  | { half: Numbers }
  | { sparse: SparseVector<Numbers> }
  | { binary: { bytes: Numbers; dimensions: number } }
  | { named: Record<string, Numbers> }
  | { hybrid: { dense: Numbers; sparse: SparseVector<Numbers> } };

export type VectorInput = Vector<ArrayLike<number>>;

/** As `{ year: { $gt: 2000 } }`, or built with `condition`, `and`, `or` and `not`. */
export type Filter = PlainObject | FilterExpression;

export type RecordInput = { readonly id: string } & Optional<{
  vector: VectorInput;
  /** Embedded if there is no `vector`, and kept in the metadata as `text`. */
  text: string;
  metadata: object;
}>;

export interface StoredRecord<V extends Values = PlainValues> {
  id: string;
  vector?: Vector;
  metadata: V['metadata'];
}

export interface Hit<V extends Values = PlainValues> extends StoredRecord<V> {
  /** Higher is nearer. */
  score: number;
  distance: number;
}

export interface Group<V extends Values = PlainValues> {
  value: V['value'];
  hits: Hit<V>[];
}

export type StoreParameters = Readonly<Record<string, string | number | boolean>>;

export type CollectionOptions = { readonly dimension: number } & CallOptions &
  Optional<{
    /** `cosine` by default; `dot-product` for sparse vectors, and `hamming` for binary ones. */
    metric: DistanceMetric;
    /** `dense` by default. */
    vectorKind: 'dense' | 'half' | 'sparse' | 'binary' | 'hybrid';
    /** Several dense vectors in each record, as `{ title: 384, body: 768 }`. */
    namedVectors: Readonly<Record<string, number>>;
    index: Optional<{ type: string; parameters: StoreParameters }>;
    description: string;
    metadata: object;
  }>;

/** Times are in ISO 8601. */
export interface CollectionInfo<V extends Values = PlainValues> {
  name: string;
  dimension: number;
  metric: DistanceMetric;
  count: number;
  isIndexReady: boolean;
  metadata: V['metadata'];
  description?: string;
  bytes?: number;
  createdAt?: string;
  updatedAt?: string;
}

export interface NamespaceInfo<V extends Values = PlainValues> {
  name: string;
  count: number;
  bytes: number;
  metadata: V['metadata'];
  createdAt?: string;
}

export interface CollectionStats {
  count: number;
  dimension: number;
  bytes: number;
  indexBytes?: number;
  namespaces: { name: string; count: number; bytes: number }[];
}

export interface FieldStats<V extends Values = PlainValues> {
  field: string;
  /** The records that have a value. */
  count: number;
  uniqueValues: number;
  nullCount: number;
  type: string;
  samples: V['value'][];
}

/** Records come with both by default, and hits with metadata alone. */
export type Include = Optional<{ includeVectors: boolean; includeMetadata: boolean }>;
export type FilterOptions = CallOptions & Optional<{ filter: Filter }>;
export type ListOptions = FilterOptions & Include & Optional<{ pageSize: number; cursor: string }>;

export type UpdateOptions = CallOptions &
  Omit<RecordInput, 'id'> &
  Optional<{
    /** False replaces the metadata whole. */
    merge: boolean;
  }>;

export type DeleteOptions = CallOptions &
  ({ readonly ids: readonly string[] } | { readonly filter: Filter } | { readonly all: true });

/** `id` finds the records nearest to that one. `vectors` fuses searches by several named vectors. */
export type Query =
  | { readonly vector: VectorInput }
  | { readonly text: string }
  | { readonly id: string }
  | { readonly vectors: Readonly<Record<string, VectorInput>> };

export type HitOptions = FilterOptions &
  Include &
  Optional<{
    /** 10 by default. */
    limit: number;
  }>;

/** Such as `{ efSearch: 200 }` or `{ exact: true }`. */
export type Tuning = Optional<{ parameters: StoreParameters }>;
export type SearchOptions = HitOptions & Tuning & Optional<{ minScore: number; maxDistance: number }>;

export type RangeOptions = ({ readonly vector: VectorInput } | { readonly text: string }) & {
  readonly maxDistance: number;
} & HitOptions &
  Optional<{ minDistance: number }>;

export type GroupOptions = { readonly groupBy: string } & HitOptions &
  Optional<{
    /** 3 by default. `limit` counts the groups. */
    groupSize: number;
  }>;

/** A record's id, or a vector. */
export type Example = string | VectorInput;

export type RecommendOptions = { readonly positive: readonly Example[] } & HitOptions &
  Optional<{ negative: readonly Example[]; strategy: RecommendationStrategy }>;

export type DiscoverOptions = {
  readonly pairs: readonly { readonly positive: Example; readonly negative: Example }[];
} & HitOptions;

export type Credentials =
  | { readonly apiKey: string }
  | { readonly token: string }
  | { readonly username: string; readonly password: string }
  | { readonly certificate: Uint8Array }
  | ({ readonly clientId: string; readonly tokenUrl: string } & Optional<{ clientSecret: string; scope: string }>);

export type ConnectOptions = CallOptions &
  Optional<{ credentials: Credentials; timeoutMs: number; parameters: StoreParameters }>;

export interface ConnectionStatus {
  connected: boolean;
  provider?: string;
  endpoint?: string;
  lastActivity?: string;
  connectionId?: string;
}
