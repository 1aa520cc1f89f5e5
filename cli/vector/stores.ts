import { join, resolve } from 'node:path';
import { load, type VectorStore } from '../../sdk/load/load.ts';
import type { Environment } from '../../shared/config/settings.ts';
import { chooseComponent, loadOptions } from '../context.ts';
import { CommandError } from '../exit-codes.ts';
import { startService } from '../service.ts';

export const EMBEDDED = 'embedded';

/** Where the embedded store and the checkpoints of copies are kept. */
export function dataFolder(env: Environment): string {
  return resolve(env.PATCHBAY_DATA?.trim() || '.patchbay');
}

export async function withStore<T>(
  named: string,
  env: Environment,
  use: (store: VectorStore) => Promise<T> | T,
): Promise<T> {
  if (named !== EMBEDDED) {
    const name = chooseComponent('vector', named, env);
    if (name === 'vector-memory')
      throw new CommandError(`the memory store forgets everything when a command ends; use ${EMBEDDED}`);
    return use(await load(name, await loadOptions(name, env)));
  }
  // The server starts while the component loads, so the component is told the address once both are ready.
  const starting = startService(import.meta.url, '../postgres-service', [join(dataFolder(env), 'pgvector')]);
  const name = 'vector-pgvector';
  const loading = loadOptions(name, { ...env, VECTOR_PROVIDER_ENDPOINT: undefined }).then((options) =>
    load(name, options),
  );
  await Promise.allSettled([starting, loading]);
  const server = await starting;
  try {
    const store = await loading;
    // Building an index can keep the server silent for much longer than the usual timeout.
    store.connection.connect(server.url, undefined, 3_600_000, undefined);
    return await use(store);
  } finally {
    await server.close();
  }
}
