import { closedAfterTest } from '../../support/cleanup.ts';
import { ENGINES, STAND_INS } from '../../support/vector/stores.ts';
import { noise, range, record } from '../../support/vector/values.ts';

export const STORES = ['qdrant', 'pinecone', 'milvus', 'pgvector'];

/** PostgreSQL itself, and stand-ins for the others. */
export async function startStore(store) {
  const start = store === 'pgvector' ? ENGINES.pgvector : STAND_INS[store];
  const server = closedAfterTest(await start({ checked: false, lag: 0 }));
  return { ...server, env: { ...server.env, VECTOR_PROVIDER_TIMEOUT: '300' } };
}

/** It has no index where the store can do without, since the store's own work would hide the clients'. */
export function createFilms(component, store, dimension) {
  const index = { indexType: store === 'pinecone' ? undefined : 'flat', parameters: [] };
  return component.collections.upsertCollection('films', undefined, dimension, 'euclidean', index);
}

export function filmsOf(count, dimension, first = 0) {
  const random = noise();
  return range(count).map((n) =>
    record(String(first + n), random(dimension), { title: `Film ${n}`, year: 1950 + (n % 75) }),
  );
}
