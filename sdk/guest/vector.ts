import * as analytics from 'golem:vector/analytics@1.0.0';
import * as collections from 'golem:vector/collections@1.0.0';
import * as connection from 'golem:vector/connection@1.0.0';
import * as namespaces from 'golem:vector/namespaces@1.0.0';
import * as search from 'golem:vector/search@1.0.0';
import * as searchExtended from 'golem:vector/search-extended@1.0.0';
import * as vectors from 'golem:vector/vectors@1.0.0';
import { checkOptions, fields } from '../common/arguments.ts';
import { STORE_FIELDS, vectorClient } from '../vector/client.ts';
import type { StoreOptions, VectorStore } from '../vector/types.ts';
import { overImports } from './backend.ts';

export * from '../index.ts';

/** A client of the `golem:vector` that this component imports. The settings belong to the provider's component. */
export function createVectorStore(options?: StoreOptions): VectorStore {
  const { embed } = checkOptions(fields(STORE_FIELDS), options);
  return vectorClient(
    overImports({ analytics, collections, connection, namespaces, search, searchExtended, vectors }),
    embed,
  );
}
