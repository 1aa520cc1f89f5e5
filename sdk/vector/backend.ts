import type * as Analytics from 'golem:vector/analytics@1.0.0';
import type * as Collections from 'golem:vector/collections@1.0.0';
import type * as Connection from 'golem:vector/connection@1.0.0';
import type * as Namespaces from 'golem:vector/namespaces@1.0.0';
import type * as Search from 'golem:vector/search@1.0.0';
import type * as SearchExtended from 'golem:vector/search-extended@1.0.0';
import type { Metadata, MetadataValue } from 'golem:vector/types@1.0.0';
import type * as Vectors from 'golem:vector/vectors@1.0.0';
import type { Backend, Interface } from '../common/backend.ts';
import type { Embed, Values } from './types.ts';
import type { WriteOrder } from './write-order.ts';

export interface VectorInterfaces {
  readonly analytics: Interface<typeof Analytics>;
  readonly collections: Interface<typeof Collections>;
  readonly connection: Interface<typeof Connection>;
  readonly namespaces: Interface<typeof Namespaces>;
  readonly search: Interface<typeof Search>;
  readonly searchExtended: Interface<typeof SearchExtended>;
  readonly vectors: Interface<typeof Vectors>;
  /** Only a provider in this process has it. */
  readonly embed?: (texts: readonly string[]) => Promise<Float32Array[]>;
}

export type VectorBackend = Backend<VectorInterfaces>;

/** Turns the interface's metadata into what the caller gets. */
export interface Decoder<V extends Values> {
  metadata(metadata: Metadata | undefined): V['metadata'];
  value(value: MetadataValue): V['value'];
}

/** What every call on a store is built from. */
export interface StoreContext<V extends Values> {
  readonly backend: VectorBackend;
  readonly embed: Embed | undefined;
  readonly decode: Decoder<V>;
  readonly order: WriteOrder;
}

export interface CollectionContext<V extends Values> extends StoreContext<V> {
  readonly collection: string;
  readonly namespace: string | undefined;
}
