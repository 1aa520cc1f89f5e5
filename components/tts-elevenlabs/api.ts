import * as v from 'valibot';
import type { Setting } from '../../shared/config/settings.ts';
import { isFailure, type Quota } from '../../shared/errors/failure.ts';
import type { HttpClient } from '../../shared/http/client.ts';
import { intercept } from '../../shared/http/intercept.ts';
import type { StepContext } from '../../shared/runtime/step-context.ts';
import { toError } from './errors.ts';

export const API_KEY: Setting = {
  name: 'ELEVENLABS_API_KEY',
  description: 'An API key from the ElevenLabs account.',
  required: true,
  secret: true,
};

const subscription = v.object({
  character_count: v.number(),
  character_limit: v.number(),
  next_character_count_reset_unix: v.nullish(v.number(), 0),
});

function plainClient(io: StepContext): HttpClient {
  return io.client({
    vendor: 'ElevenLabs',
    baseUrl: io.endpoint ?? 'https://api.elevenlabs.io',
    headers: { 'xi-api-key': io.settings.key(API_KEY) },
    requestIdHeader: 'request-id',
    toError,
  });
}

export function elevenLabsApi(io: StepContext): HttpClient {
  const api = plainClient(io);
  return intercept((request) =>
    request(api).catch(async (thrown: unknown) => {
      if (!isFailure(thrown, 'quota-exceeded') || thrown.details.quota) throw thrown;
      // A restricted key may not read the subscription, and the spent quota is the news either way.
      throw thrown.with({ quota: await quotaOf(io).catch(() => undefined) });
    }),
  );
}

async function quotaOf(io: StepContext): Promise<Quota> {
  const plan = await plainClient(io.with({ maxRetries: 0 })).json('/v1/user/subscription', subscription);
  const resetTime = plan.next_character_count_reset_unix;
  return { used: plan.character_count, limit: plan.character_limit, resetTime, unit: 'characters' };
}
