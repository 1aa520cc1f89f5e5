import { serve } from '../support/server.ts';
import { scenarios as common } from '../support/vector/scenarios.ts';
import { record } from '../support/vector/values.ts';

export const paid = /embeddings/;
export const secrets = ['VECTOR_EMBEDDING_API_KEY'];

export async function start() {
  const embedder = await serve(() => ({ json: { data: [{ index: 0, embedding: [3, 4] }] } }));
  const env = {
    VECTOR_EMBEDDING_ENDPOINT: embedder.url,
    VECTOR_EMBEDDING_MODEL: 'small',
    VECTOR_EMBEDDING_API_KEY: 'embedding-key',
  };
  return { ...embedder, env };
}

/** The embedding endpoint is the only thing outside that this store reaches. */
export async function ping({ collections, vectors, searchExtended }) {
  await collections.upsertCollection('notes', undefined, 2, 'cosine');
  await vectors.upsertVectors('notes', [record('a', [1, 0]), record('b', [3, 4])]);
  return searchExtended.searchText('notes', 'hello', 1);
}

export const scenarios = { ...common, text: ping };
