import type * as Wit from 'golem:vector/connection@1.0.0';
import * as v from 'valibot';
import { bytes, CALL_FIELDS, check, checkOptions, fields, name, record, signalIn, u32 } from '../common/arguments.ts';
import { compact } from '../common/results.ts';
import type { VectorBackend } from './backend.ts';
import { toMetadata } from './helpers.ts';
import { later, parametersIn } from './options.ts';
import { toTime } from './results.ts';
import type { VectorStore } from './types.ts';

const { optional } = v;
const connectOptions = fields({
  ...CALL_FIELDS,
  credentials: optional(record),
  timeoutMs: optional(u32),
  parameters: later,
});

function toCredentials(given: Readonly<Record<string, unknown>>): Wit.Credentials {
  const read = <T>(schema: v.GenericSchema<unknown, T>): T => check(schema, given, 'options.credentials');
  if ('token' in given) return { tag: 'token', val: read(fields({ token: name })).token };
  if ('certificate' in given) return { tag: 'certificate', val: read(fields({ certificate: bytes })).certificate };
  if ('clientId' in given) {
    return {
      tag: 'oauth',
      val: read(fields({ clientId: name, tokenUrl: name, clientSecret: optional(name), scope: optional(name) })),
    };
  }
  if (!('username' in given || 'password' in given))
    return { tag: 'api-key', val: read(fields({ apiKey: name })).apiKey };
  const { username, password } = read(fields({ username: name, password: name }));
  return { tag: 'username-password', val: [username, password] };
}

export function connectionCalls(
  backend: VectorBackend,
): Pick<VectorStore, 'connect' | 'testConnection' | 'disconnect' | 'connectionStatus'> {
  function toRequest(endpoint: unknown, options: unknown): [AbortSignal | undefined, Parameters<typeof Wit.connect>] {
    const { signal, credentials, timeoutMs, parameters } = checkOptions(connectOptions, options);
    const entries = parametersIn(parameters, 'options.parameters');
    return [
      signal,
      [
        check(name, endpoint, 'endpoint'),
        credentials && toCredentials(credentials),
        timeoutMs,
        entries && toMetadata(Object.fromEntries(entries)),
      ],
    ];
  }

  return {
    async connect(endpoint, options) {
      const [signal, request] = toRequest(endpoint, options);
      await backend.open().run(signal, ({ connection }) => connection.connect(...request));
    },

    async testConnection(endpoint, options) {
      const [signal, request] = toRequest(endpoint, options);
      return backend.open().run(signal, ({ connection }) => connection.testConnection(...request));
    },

    disconnect: async (options) => backend.open().run(signalIn(options), ({ connection }) => connection.disconnect()),

    async connectionStatus(options) {
      const status = await backend.open().run(signalIn(options), ({ connection }) => connection.getConnectionStatus());
      return compact({ ...status, lastActivity: toTime(status.lastActivity) });
    },
  };
}
