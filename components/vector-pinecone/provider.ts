import type { RemoteProvider } from '../../shared/vector/provider.ts';
import { API_KEY, CLOUD, pineconeApi, REGION } from './api.ts';
import { MAX_METADATA_BYTES, MAX_NON_ZEROS } from './records.ts';
import { schemaOf } from './schema.ts';
import { pineconeTable } from './table.ts';

const METRICS = ['cosine', 'euclidean', 'dot-product'] as const;

export const pinecone: RemoteProvider = {
  name: 'pinecone',
  settings: [API_KEY, CLOUD, REGION],
  metrics: { dense: METRICS, half: METRICS, sparse: ['dot-product'], hybrid: ['dot-product'] },
  maxDimensions: 20_000,
  limits: { 'stored-metadata': [MAX_METADATA_BYTES, 'bytes'], 'sparse-entries': [MAX_NON_ZEROS, 'values'] },
  indexTypes: ['auto', 'hnsw', 'ivfflat'],
  credentials: ['api-key', 'token', 'oauth'],
  parameters: { index: ['cloud', 'region'], search: [], connect: ['project-id', 'audience'] },
  abilities: {
    'vector:half': ['emulated', 'cosine, euclidean, dot-product'],
    'index:hnsw': ['emulated', "Pinecone's own approximate index"],
    'index:ivfflat': ['emulated', "Pinecone's own approximate index"],
    'credentials:oauth': ['native', 'for a service account; give the options project-id and audience'],
    'vectors.count-vectors': ['emulated', 'lists the records'],
    'vectors.delete-by-filter': ['emulated', 'finds the records, then deletes them by id'],
    'vectors.list-vectors': ['emulated', 'lists ids, then fetches the records'],
  },
  open(io, target) {
    const api = pineconeApi(io, target);
    const schema = schemaOf(api);
    return { endpoint: api.endpoint, ping: schema.names, ...schema, table: (found) => pineconeTable(api, found) };
  },
};
