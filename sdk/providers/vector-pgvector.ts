import { pgvector } from '../../components/vector-pgvector/provider.ts';
import type { ClientOptions, Described } from '../common/types.ts';
import { postgresFor } from '../node/postgres.ts';
import { vectorInProcess } from '../node/vector.ts';
import type { StoreOptions, VectorStore } from '../vector/types.ts';

export * from '../index.ts';

export function createVectorStore(options?: ClientOptions & StoreOptions): VectorStore & Described {
  return vectorInProcess((env) => {
    const postgres = postgresFor(env);
    return { provider: pgvector(postgres.sql), close: () => postgres.close() };
  }, options);
}
