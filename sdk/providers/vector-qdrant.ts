import { qdrant } from '../../components/vector-qdrant/provider.ts';
import type { ClientOptions, Described } from '../common/types.ts';
import { vectorInProcess } from '../node/vector.ts';
import type { StoreOptions, VectorStore } from '../vector/types.ts';

export * from '../index.ts';

export function createVectorStore(options?: ClientOptions & StoreOptions): VectorStore & Described {
  return vectorInProcess(() => ({ provider: qdrant }), options);
}
