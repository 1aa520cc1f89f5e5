import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { TypedStore } from '../../sdk/records/layout.ts';
import type { Environment } from '../../shared/config/settings.ts';
import { withClient } from '../clients.ts';
import { chooseComponent } from '../context.ts';
import { CommandError } from '../exit-codes.ts';

export const EMBEDDED = 'embedded';

/** Where the embedded store and the checkpoints of copies are kept. */
export function dataFolder(env: Environment): string {
  return resolve(env.PATCHBAY_DATA?.trim() || '.patchbay');
}

function embeddedFolder(env: Environment): string {
  return join(dataFolder(env), 'pgvector');
}

export function withStore<T>(named: string, env: Environment, use: (store: TypedStore) => Promise<T>): Promise<T> {
  const name = named === EMBEDDED ? 'vector-pgvector' : chooseComponent('vector', named, env);
  if (name === 'vector-memory')
    throw new CommandError(`the memory store forgets everything when a command ends; use ${EMBEDDED}`);
  const embedded = { DATABASE_URL: `pglite:${embeddedFolder(env)}`, VECTOR_PROVIDER_ENDPOINT: undefined };
  return withClient('createVectorStore', name, named === EMBEDDED ? { ...env, ...embedded } : env, ({ typed }) =>
    use(typed),
  );
}

/** Looking must not make a database, so an empty store answers for an embedded one that is not there yet. */
export const withExistingStore: typeof withStore = (named, env, use) =>
  named === EMBEDDED && !existsSync(embeddedFolder(env))
    ? withClient('createVectorStore', 'vector-memory', env, ({ typed }) => use(typed))
    : withStore(named, env, use);

export interface StoreOption {
  readonly store: string;
}
