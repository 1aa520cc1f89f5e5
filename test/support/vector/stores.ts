import { join } from 'node:path';
import { ROOT } from '../../../scripts/build/catalogue.ts';
import { startMilvus } from '../../stand-ins/milvus.ts';
import { startPinecone } from '../../stand-ins/pinecone.ts';
import { startQdrant } from '../../stand-ins/qdrant.ts';
import { testingBuilds } from '../components.ts';
import { startPostgres } from '../postgres.ts';
import { freePort } from '../server.ts';
import { pythonWith, startProcess, temporaryFolder } from '../tools.ts';
import { emptyPglite } from './pglite.ts';

async function startFront(script, requirements, key, toEnv) {
  const { python } = await pythonWith(...requirements);
  const [port, folder] = [await freePort(), temporaryFolder()];
  const args = ['-B', join(ROOT, 'test/stand-ins/engines', script), String(port), folder.path, key];
  const server = await startProcess(python, args, { port });
  const url = `http://127.0.0.1:${port}`;
  return { url, key, env: toEnv(url, key), close: () => server.close('SIGKILL').then(folder.close) };
}

const database = (server) => ({ close() {}, ...server, env: { DATABASE_URL: server.url } });

/** These need nothing but Node. */
export const STAND_INS = {
  memory: async () => ({ url: 'memory:', env: {}, close() {} }),
  pgvector: async () => database({ url: await emptyPglite() }),
  qdrant: startQdrant,
  pinecone: startPinecone,
  milvus: startMilvus,
};

/** Pinecone has no engine that can be installed. */
export const ENGINES = {
  ...STAND_INS,
  pgvector: async () => database(await startPostgres()),
  qdrant: () =>
    startFront('qdrant_front.py', ['qdrant-edge-py==0.9.0'], 'qdrant-engine-key', (QDRANT_URL, QDRANT_API_KEY) => ({
      QDRANT_URL,
      QDRANT_API_KEY,
    })),
  milvus: () =>
    startFront(
      'milvus_front.py',
      ['milvus-lite==3.2.2', 'pymilvus==3.0.5'],
      'root:milvus-engine-password',
      (MILVUS_URI, MILVUS_TOKEN) => ({ MILVUS_URI, MILVUS_TOKEN }),
    ),
};

/** `PATCHBAY_VECTOR_ENGINES=1` runs the sources on the real engines too. */
export const STORES = testingBuilds || process.env.PATCHBAY_VECTOR_ENGINES ? ENGINES : STAND_INS;
