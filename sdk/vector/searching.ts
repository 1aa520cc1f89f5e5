import type { SearchResult } from 'golem:vector/types@1.0.0';
import * as v from 'valibot';
import { CALL_FIELDS, check, checkOptions, f32, fields, listOf, name, oneOf, u32 } from '../common/arguments.ts';
import type { CollectionContext, VectorInterfaces } from './backend.ts';
import { checkText, embedTexts } from './embedding.ts';
import { filterIn } from './metadata.ts';
import { DEFAULT_LIMIT, exactlyOne, HIT_FIELDS, later, parametersIn } from './options.ts';
import { embedQueries, embedQuery, QUERY_FIELDS, toExample, toQuery, vectorArgument } from './queries.ts';
import { toHits } from './results.ts';
import { checkHitLimit, namingArguments, vectorIn } from './rules.ts';
import type { Collection, Hit, Values } from './types.ts';

const { optional } = v;
const unchecked = listOf(v.unknown());

const searchOptions = fields({
  ...QUERY_FIELDS,
  ...HIT_FIELDS,
  minScore: optional(f32),
  maxDistance: optional(f32),
  parameters: later,
});
const queryList = listOf(fields(QUERY_FIELDS));
const manyOptions = fields({ ...HIT_FIELDS, parameters: later });
const similarOptions = fields({ ...CALL_FIELDS, limit: optional(u32, DEFAULT_LIMIT) });
const rangeOptions = fields({
  vector: later,
  text: QUERY_FIELDS.text,
  ...HIT_FIELDS,
  limit: optional(u32),
  minDistance: optional(f32),
  maxDistance: f32,
});
const groupOptions = fields({ ...QUERY_FIELDS, ...HIT_FIELDS, groupBy: name, groupSize: optional(u32, 3) });
const recommendOptions = fields({
  positive: unchecked,
  negative: optional(unchecked),
  strategy: optional(oneOf(['average-vector', 'best-score', 'centroid'])),
  ...HIT_FIELDS,
});
const discoverOptions = fields({
  pairs: listOf(fields({ positive: v.unknown(), negative: v.unknown() })),
  ...HIT_FIELDS,
});

type SearchCalls<V extends Values> = Pick<
  Collection<V>,
  'search' | 'searchMany' | 'findSimilar' | 'searchRange' | 'searchGroups' | 'recommend' | 'discover'
>;

export function searchCalls<V extends Values>(context: CollectionContext<V>): SearchCalls<V> {
  const { backend, collection, namespace } = context;

  async function hits(
    signal: AbortSignal | undefined,
    vector: string,
    search: (store: VectorInterfaces) => Promise<SearchResult[]> | SearchResult[],
  ): Promise<Hit<V>[]> {
    return toHits(context, await backend.open().run(signal, search).catch(namingArguments(vector)));
  }

  return {
    async search(given) {
      const options = checkOptions(searchOptions, given);
      const { signal, limit, includeVectors, includeMetadata, minScore, maxDistance } = options;
      checkHitLimit(limit);
      const [asked, filter] = [toQuery(options, 'options'), filterIn(options.filter)];
      const parameters = parametersIn(options.parameters, 'options.parameters');
      // The interface's own search by text has none of these options.
      const isPlain = (includeVectors ?? includeMetadata ?? minScore ?? maxDistance ?? parameters) === undefined;
      if (typeof asked === 'string' && isPlain && !context.embed) {
        return hits(signal, 'options.text', ({ searchExtended }) =>
          searchExtended.searchText(collection, asked, limit, filter, namespace),
        );
      }
      const query = await embedQuery(context, asked, signal);
      return hits(signal, vectorArgument(options), ({ search }) =>
        search.searchVectors(
          collection,
          query,
          limit,
          filter,
          namespace,
          includeVectors,
          includeMetadata,
          minScore,
          maxDistance,
          parameters,
        ),
      );
    },

    async searchMany(all, given) {
      const asked = check(queryList, all, 'queries').map((query, at) => toQuery(query, `queries[${at}]`));
      const { signal, limit, includeVectors, includeMetadata, ...options } = checkOptions(manyOptions, given);
      const [filter, parameters] = [filterIn(options.filter), parametersIn(options.parameters, 'options.parameters')];
      checkHitLimit(limit);
      const queries = await embedQueries(context, asked, signal);
      const found = await backend
        .open()
        .run(signal, ({ search }) =>
          search.batchSearch(
            collection,
            queries,
            limit,
            filter,
            namespace,
            includeVectors,
            includeMetadata,
            parameters,
          ),
        )
        .catch(namingArguments('queries'));
      return Promise.all(found.map((each) => toHits(context, each)));
    },

    async findSimilar(given, options) {
      const vector = vectorIn(given, 'vector');
      const { signal, limit } = checkOptions(similarOptions, options);
      checkHitLimit(limit);
      return hits(signal, 'vector', ({ search }) => search.findSimilar(collection, vector, limit, namespace));
    },

    async searchRange(given) {
      const { signal, text, limit, minDistance, maxDistance, includeVectors, includeMetadata, ...options } =
        checkOptions(rangeOptions, given);
      exactlyOne({ vector: options.vector, text }, 'options');
      checkHitLimit(limit);
      const filter = filterIn(options.filter);
      const [embedded] = await embedTexts(context, text === undefined ? [] : [checkText(text, 'options.text')], signal);
      const vector = vectorIn(embedded ?? options.vector, vectorArgument({ text }));
      return hits(signal, vectorArgument({ text }), ({ searchExtended }) =>
        searchExtended.searchRange(
          collection,
          vector,
          minDistance,
          maxDistance,
          filter,
          namespace,
          limit,
          includeVectors,
          includeMetadata,
        ),
      );
    },

    async searchGroups(given) {
      const options = checkOptions(groupOptions, given);
      const { signal, groupBy, groupSize, limit, includeVectors, includeMetadata } = options;
      const filter = filterIn(options.filter);
      checkHitLimit(limit);
      checkHitLimit(limit * groupSize, 'options.groupSize');
      const query = await embedQuery(context, toQuery(options, 'options'), signal);
      const groups = await backend
        .open()
        .run(signal, ({ searchExtended }) =>
          searchExtended.searchGroups(
            collection,
            query,
            groupBy,
            groupSize,
            limit,
            filter,
            namespace,
            includeVectors,
            includeMetadata,
          ),
        )
        .catch(namingArguments(vectorArgument(options)));
      return Promise.all(
        groups.map(async ({ groupValue, results }) => ({
          value: context.decode.value(groupValue),
          hits: await toHits(context, results),
        })),
      );
    },

    async recommend(given) {
      const { signal, limit, strategy, includeVectors, includeMetadata, ...options } = checkOptions(
        recommendOptions,
        given,
      );
      const positive = options.positive.map((example, at) => toExample(example, `options.positive[${at}]`));
      const negative = options.negative?.map((example, at) => toExample(example, `options.negative[${at}]`));
      const filter = filterIn(options.filter);
      checkHitLimit(limit);
      return hits(signal, negative?.length ? 'options' : 'options.positive', ({ searchExtended }) =>
        searchExtended.recommendVectors(
          collection,
          positive,
          negative,
          limit,
          filter,
          namespace,
          strategy,
          includeVectors,
          includeMetadata,
        ),
      );
    },

    async discover(given) {
      const { signal, limit, includeVectors, includeMetadata, ...options } = checkOptions(discoverOptions, given);
      const pairs = options.pairs.map(({ positive, negative }, at) => ({
        positive: toExample(positive, `options.pairs[${at}].positive`),
        negative: toExample(negative, `options.pairs[${at}].negative`),
      }));
      const filter = filterIn(options.filter);
      checkHitLimit(limit);
      return hits(signal, 'options.pairs', ({ searchExtended }) =>
        searchExtended.discoverVectors(collection, pairs, limit, filter, namespace, includeVectors, includeMetadata),
      );
    },
  };
}
