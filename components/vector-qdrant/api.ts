import * as v from 'valibot';
import type { Setting } from '../../shared/config/settings.ts';
import type { RequestOptions } from '../../shared/http/client.ts';
import { checkShape, type Schema } from '../../shared/http/reply.ts';
import type { StepContext } from '../../shared/runtime/step-context.ts';
import type { Target } from '../../shared/vector/provider.ts';
import { accessToken } from '../../shared/vector/stores/oauth.ts';
import { baseUrlOf, readJson } from '../../shared/vector/stores/rest.ts';
import { toError } from './errors.ts';

export const QDRANT_URL: Setting = {
  name: 'QDRANT_URL',
  description: "The server's REST address, such as http://localhost:6333.",
  required: true,
};
export const QDRANT_API_KEY: Setting = { name: 'QDRANT_API_KEY', description: 'An API key or a JWT.', secret: true };

export interface Api {
  readonly io: StepContext;
  readonly endpoint: string;
  /** Returns the reply's `result`. */
  call<T>(route: string, result: Schema<T>, options?: RequestOptions & { readonly exact?: boolean }): Promise<T>;
}

export function qdrantApi(io: StepContext, target: Target | undefined): Api {
  const baseUrl = baseUrlOf(io, target, QDRANT_URL);
  const given = target?.credentials?.tag === 'api-key' ? target.credentials.val : undefined;
  const key = target ? given : io.settings.optionalKey(QDRANT_API_KEY);
  const client = io.client({
    vendor: 'Qdrant',
    baseUrl,
    toError,
    async headers() {
      const token = target && (await accessToken(io, target));
      return { 'api-key': key, authorization: token && `Bearer ${token}` };
    },
  });
  return {
    io,
    endpoint: baseUrl.href,
    call: (route, result, options = {}) =>
      client.send(route, options, async (reply) => {
        const body = await readJson(reply, v.object({ result: v.unknown() }), 'Qdrant', options.exact);
        return checkShape(body.result, result, 'Qdrant');
      }),
  };
}
