import { BIT_METRICS } from '../../shared/vector/data/shape.ts';
import type { RemoteProvider } from '../../shared/vector/provider.ts';
import { MILVUS_DATABASE, MILVUS_TOKEN, MILVUS_URI, milvusApi } from './api.ts';
import { MAX_FIELD_BYTES } from './entities.ts';
import { schemaOf, storedNames } from './schema.ts';
import { milvusTable } from './table.ts';

const METRICS = ['cosine', 'euclidean', 'dot-product'] as const;

export const milvus: RemoteProvider = {
  name: 'milvus',
  settings: [MILVUS_URI, MILVUS_TOKEN, MILVUS_DATABASE],
  metrics: {
    dense: METRICS,
    half: METRICS,
    sparse: ['dot-product'],
    binary: BIT_METRICS,
    hybrid: METRICS,
    named: METRICS,
  },
  maxDimensions: 32_768,
  limits: { 'stored-metadata': [MAX_FIELD_BYTES, 'bytes'] },
  indexTypes: ['hnsw', 'ivfflat', 'flat', 'auto'],
  credentials: ['api-key', 'username-password', 'token'],
  parameters: { index: ['m', 'ef-construction', 'lists'], search: ['ef-search', 'probes'], connect: ['database'] },
  abilities: { 'vector:half': ['emulated', METRICS.join(', ')] },
  open(io, target) {
    const api = milvusApi(io, target);
    return {
      endpoint: api.endpoint,
      ping: () => storedNames(api),
      ...schemaOf(api),
      table: (found) => milvusTable(api, found),
    };
  },
};
