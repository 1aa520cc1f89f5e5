import * as v from 'valibot';
import type { Setting } from '../../shared/config/settings.ts';
import type { RequestOptions } from '../../shared/http/client.ts';
import { checkShape, type Schema } from '../../shared/http/reply.ts';
import type { StepContext } from '../../shared/runtime/step-context.ts';
import type { Target } from '../../shared/vector/provider.ts';
import { baseUrlOf, jsonBody, readJson } from '../../shared/vector/stores/rest.ts';
import { toFailure } from './errors.ts';

export const MILVUS_URI: Setting = {
  name: 'MILVUS_URI',
  description: "The server's address, such as http://localhost:19530.",
  required: true,
};
export const MILVUS_TOKEN: Setting = {
  name: 'MILVUS_TOKEN',
  description: 'An API key, or user:password.',
  secret: true,
};
export const MILVUS_DATABASE: Setting = { name: 'MILVUS_DATABASE', description: 'A database other than the default.' };

const envelope = v.object({ code: v.number(), message: v.nullish(v.string(), ''), data: v.optional(v.unknown()) });

export interface Api {
  readonly io: StepContext;
  readonly endpoint: string;
  /** What a request says to name a collection. */
  address(collection: string): object;
  /** Returns the reply's `data`. */
  call<T>(route: string, body: object, data: Schema<T>, exact?: boolean): Promise<T>;
  send<T>(route: string, options: RequestOptions, data: Schema<T>, exact?: boolean): Promise<T>;
}

export function milvusApi(io: StepContext, target: Target | undefined): Api {
  const baseUrl = baseUrlOf(io, target, MILVUS_URI);
  const token = target ? tokenOf(target) : io.settings.optionalKey(MILVUS_TOKEN);
  const dbName = target ? target.options.get('database') : io.settings.optional(MILVUS_DATABASE);
  if (token) io.secrets.add(token.slice(token.indexOf(':') + 1));
  const client = io.client({
    vendor: 'Milvus',
    baseUrl,
    headers: { authorization: token && `Bearer ${token}`, 'accept-type-allow-int64': 'true' },
    // Milvus answers 200 for an absent collection, so a 404 means a wrong address.
    toError: (reply) => reply.failure(reply.json(envelope)?.message, reply.status === 404 ? 'failed' : undefined),
  });
  const send: Api['send'] = (route, options, schema, exact) =>
    client.send(`/v2/vectordb/${route}`, options, async (reply) => {
      const { code, message, data } = await readJson(reply, envelope, 'Milvus', exact);
      // Early releases say 200 for success, which later ones use for an absent partition.
      if (code !== 0 && (code !== 200 || data === undefined)) throw toFailure(code, message);
      return checkShape(data, schema, 'Milvus');
    });
  return {
    io,
    endpoint: baseUrl.href,
    address: (collectionName) => ({ dbName, collectionName }),
    call: (route, body, schema, exact) => send(route, jsonBody({ dbName, ...body }), schema, exact),
    send,
  };
}

function tokenOf({ credentials }: Target): string | undefined {
  if (credentials?.tag === 'username-password') return credentials.val.join(':');
  return credentials?.tag === 'api-key' || credentials?.tag === 'token' ? credentials.val : undefined;
}
