import type { SearchQuery } from 'golem:vector/search@1.0.0';
import type { RecommendationExample } from 'golem:vector/search-extended@1.0.0';
import * as v from 'valibot';
import { name, prose, record } from '../common/arguments.ts';
import type { StoreContext } from './backend.ts';
import { checkText, embedTexts } from './embedding.ts';
import { exactlyOne, later } from './options.ts';
import { idIn, vectorIn } from './rules.ts';
import type { Values } from './types.ts';

export const QUERY_FIELDS = {
  vector: later,
  text: v.optional(prose),
  id: v.optional(name),
  vectors: v.optional(record),
};

type GivenQuery = v.InferOutput<v.ObjectSchema<typeof QUERY_FIELDS, undefined>>;

/** Text is still to be embedded. */
export function toQuery({ vector, text, id, vectors }: GivenQuery, argument: string): SearchQuery | string {
  exactlyOne({ vector, text, id, vectors }, argument);
  if (text !== undefined) return checkText(text, `${argument}.text`);
  if (id !== undefined) return { tag: 'by-id', val: idIn(id, `${argument}.id`) };
  if (!vectors) return { tag: 'vector', val: vectorIn(vector, `${argument}.vector`) };
  const named = Object.entries(vectors);
  return {
    tag: 'multi-vector',
    val: named.map(([key, each]) => [key.toWellFormed(), vectorIn(each, `${argument}.vectors.${key}`)]),
  };
}

/** The option that a query's vector came from. */
export function vectorArgument({ text, vectors }: Pick<GivenQuery, 'text' | 'vectors'>): string {
  if (text !== undefined) return 'options.text';
  return vectors ? 'options.vectors' : 'options.vector';
}

export async function embedQueries(
  context: StoreContext<Values>,
  queries: readonly (SearchQuery | string)[],
  signal: AbortSignal | undefined,
): Promise<SearchQuery[]> {
  const texts = queries.filter((query) => typeof query === 'string');
  const embedded = (await embedTexts(context, texts, signal)).reverse();
  return queries.map((query) => (typeof query === 'string' ? byFloats(embedded.pop()) : query));
}

export async function embedQuery(
  context: StoreContext<Values>,
  query: SearchQuery | string,
  signal: AbortSignal | undefined,
): Promise<SearchQuery> {
  return typeof query === 'string' ? byFloats((await embedTexts(context, [query], signal))[0]) : query;
}

function byFloats(val: Float32Array = new Float32Array()): SearchQuery {
  return { tag: 'vector', val: { tag: 'dense', val } };
}

export function toExample(given: unknown, argument: string): RecommendationExample {
  if (typeof given === 'string') return { tag: 'vector-id', val: idIn(given, argument) };
  return { tag: 'vector-data', val: vectorIn(given, argument) };
}
