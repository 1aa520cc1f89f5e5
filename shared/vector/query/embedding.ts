import * as v from 'valibot';
import type { Setting } from '../../config/settings.ts';
import { Failure } from '../../errors/failure.ts';
import { sideBySide } from '../../runtime/side-by-side.ts';
import type { StepContext } from '../../runtime/step-context.ts';
import { chunks } from '../stores/batches.ts';

const ENDPOINT: Setting = {
  name: 'VECTOR_EMBEDDING_ENDPOINT',
  description:
    'The base URL of an OpenAI-compatible API, such as https://api.openai.com/v1, to turn text into vectors.',
};
const MODEL: Setting = { name: 'VECTOR_EMBEDDING_MODEL', description: 'The model that made the stored vectors.' };
const KEY: Setting = { name: 'VECTOR_EMBEDDING_API_KEY', description: 'The key for that API, if any.', secret: true };

export const EMBEDDING_SETTINGS: readonly Setting[] = [ENDPOINT, MODEL, KEY];

const embeddings = v.object({
  data: v.array(v.object({ index: v.optional(v.number(), 0), embedding: v.array(v.number()) })),
});

/** The most that some servers take in one request. */
const TEXTS_AT_ONCE = 32;

export async function embed(io: StepContext, text: string): Promise<Float32Array> {
  const [vector = new Float32Array()] = await request(io, text);
  return vector;
}

/** One vector for each text, in order. */
export async function embedAll(io: StepContext, texts: readonly string[]): Promise<Float32Array[]> {
  return (await sideBySide(chunks(texts, TEXTS_AT_ONCE), io.concurrency, (some) => request(io, some))).flat();
}

async function request(io: StepContext, input: string | readonly string[]): Promise<Float32Array[]> {
  const baseUrl = io.settings.httpUrl(ENDPOINT);
  if (!baseUrl)
    throw new Failure('unsupported', `turning text into a vector needs ${ENDPOINT.name}. ${ENDPOINT.description}`);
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
  const count = [input].flat().length;
  if (data.length !== count)
    throw new Failure('bad-reply', `the embedding endpoint sent ${data.length} vectors for ${count} texts`);
  return data.sort((a, b) => a.index - b.index).map(({ embedding }) => Float32Array.from(embedding));
}
