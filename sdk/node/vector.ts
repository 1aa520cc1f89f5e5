import type { Environment } from '../../shared/config/settings.ts';
import { vectorInstance } from '../../shared/vector/component.ts';
import type { VectorProvider } from '../../shared/vector/provider.ts';
import { checkOptions, fields } from '../common/arguments.ts';
import type { Described } from '../common/types.ts';
import { STORE_FIELDS, vectorClient } from '../vector/client.ts';
import type { VectorStore } from '../vector/types.ts';
import { inProcess } from './backend.ts';
import { CLIENT_FIELDS, clientHost, readEnvironment } from './client-host.ts';
import { described } from './described.ts';

/** A provider, with whatever it holds open besides HTTP connections. */
type Connect = (env: Environment) => { readonly provider: VectorProvider; close?(): Promise<void> };

export function vectorInProcess(connect: Connect, given: unknown): VectorStore & Described {
  const options = checkOptions(fields({ ...CLIENT_FIELDS, ...STORE_FIELDS }), given);
  const env = readEnvironment(options.env);
  const { host, close } = clientHost('VECTOR', env, options);
  const connection = connect(env);
  const instance = vectorInstance(connection.provider, host);
  const backend = inProcess(instance, { host, close: () => close().then(connection.close) });
  return { ...vectorClient(backend, options.embed), ...described(instance) };
}
