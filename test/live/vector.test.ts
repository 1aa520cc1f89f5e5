import { it } from 'vitest';
import { vectorSuite } from '../support/vector/suite/index.ts';

// The suite makes and deletes collections named Test_…, and touches no others.

const TARGETS = {
  qdrant: ['QDRANT_URL', 'QDRANT_API_KEY'],
  pinecone: ['PINECONE_API_KEY', 'PINECONE_CLOUD', 'PINECONE_REGION'],
  milvus: ['MILVUS_URI', 'MILVUS_TOKEN', 'MILVUS_DATABASE'],
  pgvector: ['DATABASE_URL'],
};

for (const [store, names] of Object.entries(TARGETS)) {
  const env = Object.fromEntries(names.filter((name) => process.env[name]).map((name) => [name, process.env[name]]));
  if (env[names[0]]) vectorSuite(store, async () => ({ env: { ...env, VECTOR_PROVIDER_TIMEOUT: '120' }, close() {} }));
  else {
    process.stderr.write(`Skipping vector-${store}: ${names[0]} is not set.\n`);
    it.todo(`vector-${store} needs ${names[0]}`);
  }
}
