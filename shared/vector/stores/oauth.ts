import * as v from 'valibot';
import { parseBaseUrl } from '../../config/settings.ts';
import { Failure } from '../../errors/failure.ts';
import { perInstance, type StepContext } from '../../runtime/step-context.ts';
import type { Target } from '../provider.ts';

const grant = v.object({ access_token: v.pipe(v.string(), v.nonEmpty()), expires_in: v.nullish(v.unknown()) });
const tokens = perInstance(() => new WeakMap<Target, { token: string; renewAt: number }>());
const UNSTATED_LIFE_SECONDS = 300;

/** The token that the target's credentials stand for, fetched with the client credentials grant if need be. */
export async function accessToken(io: StepContext, target: Target): Promise<string | undefined> {
  const { credentials } = target;
  if (credentials?.tag !== 'oauth') return credentials?.tag === 'token' ? credentials.val : undefined;
  const kept = tokens(io).get(target);
  if (kept && io.clock.now() < kept.renewAt) return kept.token;
  const { clientId, clientSecret, tokenUrl, scope } = credentials.val;
  const api = io.client({
    vendor: 'the token endpoint',
    baseUrl: parseBaseUrl(tokenUrl, 'token-url'),
    toError: (reply) => reply.failure(undefined, reply.status === 400 ? 'unauthorized' : undefined),
  });
  const client = { client_id: clientId, client_secret: clientSecret };
  const urlEncoded = { grant_type: 'client_credentials', ...client, scope, audience: target.options.get('audience') };
  const reply = await api.json('', v.unknown(), { urlEncoded });
  // The usual message for a reply of the wrong shape would quote it, token and all.
  if (!v.is(grant, reply)) throw new Failure('bad-reply', 'the token endpoint sent no access_token');
  io.secrets.add(reply.access_token);
  const lifeMs = (Number(reply.expires_in) || UNSTATED_LIFE_SECONDS) * 1000;
  tokens(io).set(target, { token: reply.access_token, renewAt: io.clock.now() + 0.8 * lifeMs });
  return reply.access_token;
}

/** Returns whether there was one. */
export function forgetToken(io: StepContext, target: Target | undefined): boolean {
  return target !== undefined && tokens(io).delete(target);
}
