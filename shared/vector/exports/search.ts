import type * as Search from 'golem:vector/search@1.0.0';
import type { SearchResult } from 'golem:vector/types@1.0.0';
import type { Implementation } from '../../runtime/exports.ts';
import { sideBySide } from '../../runtime/side-by-side.ts';
import { type Scope, warnOfUnknown } from '../collections/catalogue.ts';
import type { VectorContext } from '../context.ts';
import { checkLimit } from '../limits.ts';
import { scoped } from '../query/scoped.ts';
import { resolveQuery, type ScoredSearchOptions, search, toResults, wantedInHits } from '../query/search.ts';
import type { Parameters } from '../stores/parameters.ts';
import { toParameters } from '../stores/parameters.ts';

export async function answer(
  scope: Scope,
  query: Search.SearchQuery,
  options: ScoredSearchOptions,
): Promise<SearchResult[]> {
  return toResults(scope, await search(scope, await resolveQuery(scope, query), options), options.wanted);
}

export function searchExport(context: VectorContext): Implementation<typeof Search> {
  const { call } = context;
  function tuning({ environment }: Scope, given: readonly [string, string][] | undefined): Parameters {
    const parameters = toParameters(given);
    warnOfUnknown(environment, parameters, context.provider.parameters.search);
    return parameters;
  }

  return {
    searchVectors: (collection, query, limit, filter, namespace, vectors, metadata, minScore, maxDistance, params) =>
      call(() => {
        const options = { limit, wanted: wantedInHits(vectors, metadata), minScore, maxDistance };
        const args = { collection, namespace, query, filter, ...options, params };
        return scoped(context, ['search::search-vectors', 'read'], args, (scope) =>
          answer(scope, query, { ...options, parameters: tuning(scope, params) }),
        );
      }),

    findSimilar: (collection, vector, limit, namespace) =>
      call(() =>
        scoped(context, ['search::find-similar', 'read'], { collection, namespace, vector, limit }, (scope) =>
          answer(scope, { tag: 'vector', val: vector }, { limit, wanted: wantedInHits() }),
        ),
      ),

    batchSearch: (collection, queries, limit, filter, namespace, vectors, metadata, params) =>
      call(() => {
        checkLimit('queries', queries.length);
        checkLimit('batch-size', queries.length * limit);
        const wanted = wantedInHits(vectors, metadata);
        const args = { collection, namespace, queries, filter, limit, wanted, params };
        return scoped(context, ['search::batch-search', 'read'], args, (scope) => {
          const options = { limit, wanted, parameters: tuning(scope, params) };
          return sideBySide(queries, scope.environment.concurrency, (query) => answer(scope, query, options));
        });
      }),
  };
}
