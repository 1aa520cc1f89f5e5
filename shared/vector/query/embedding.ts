import * as v from 'valibot';
import type { Setting } from '../../config/settings.ts';
import { Failure } from '../../errors/failure.ts';
import type { StepContext } from '../../runtime/step-context.ts';

const ENDPOINT: Setting = {
  name: 'VECTOR_EMBEDDING_ENDPOINT',
  description: 'The base URL of an OpenAI-compatible API, such as https://api.openai.com/v1, for search-text.',
};
const MODEL: Setting = { name: 'VECTOR_EMBEDDING_MODEL', description: 'The model that made the stored vectors.' };
const KEY: Setting = { name: 'VECTOR_EMBEDDING_API_KEY', description: 'The key for that API, if any.', secret: true };

export const EMBEDDING_SETTINGS: readonly Setting[] = [ENDPOINT, MODEL, KEY];

const embeddings = v.object({ data: v.tuple([v.object({ embedding: v.array(v.number()) })]) });

export async function embed(io: StepContext, input: string): Promise<Float32Array> {
  const baseUrl = io.settings.httpUrl(ENDPOINT);
  if (!baseUrl) throw new Failure('unsupported', `search-text needs ${ENDPOINT.name}. ${ENDPOINT.description}`);
  const key = io.settings.optionalKey(KEY);
  const api = io.client({
    vendor: 'the embedding endpoint',
    baseUrl,
    headers: { authorization: key && `Bearer ${key}` },
    // Its 404 must not read as an absent collection.
    toError: (reply) => reply.failure(undefined, reply.status === 404 ? 'bad-setting' : undefined),
  });
  const route = /\/embeddings\/?$/.test(baseUrl.pathname) ? '' : '/embeddings';
  const { data } = await api.json(route, embeddings, { json: { model: io.settings.required(MODEL), input } });
  return Float32Array.from(data[0].embedding);
}
