import type * as Search from 'golem:vector/search@1.0.0';
import type { SearchResult } from 'golem:vector/types@1.0.0';
import type { Call, Implementation } from '../../runtime/exports.ts';
import { sideBySide } from '../../runtime/side-by-side.ts';
import { type Scope, warnOfUnknown } from '../catalogue.ts';
import { checkLimit } from '../limits.ts';
import { toParameters } from '../parameters.ts';
import type { Parameters } from '../provider.ts';
import { resolveQuery, type SearchGoal, search, toResults, wantedInHits } from '../query/search.ts';
import type { Session } from '../session.ts';
import { scoped } from './scoped.ts';

export async function answer(scope: Scope, query: Search.SearchQuery, goal: SearchGoal): Promise<SearchResult[]> {
  return toResults(scope, await search(scope, await resolveQuery(scope, query), goal), goal.wanted);
}

export function searchExport(session: Session, call: Call): Implementation<typeof Search> {
  function tuning({ environment }: Scope, given: readonly [string, string][] | undefined): Parameters {
    const parameters = toParameters(given);
    warnOfUnknown(environment, parameters, session.provider.parameters.search);
    return parameters;
  }

  return {
    searchVectors: (collection, query, limit, filter, namespace, vectors, metadata, minScore, maxDistance, params) =>
      call(() => {
        const goal = { limit, wanted: wantedInHits(vectors, metadata), minScore, maxDistance };
        const args = { collection, namespace, query, filter, ...goal, params };
        return scoped(session, ['search::search-vectors', 'read'], args, (scope) =>
          answer(scope, query, { ...goal, parameters: tuning(scope, params) }),
        );
      }),

    findSimilar: (collection, vector, limit, namespace) =>
      call(() =>
        scoped(session, ['search::find-similar', 'read'], { collection, namespace, vector, limit }, (scope) =>
          answer(scope, { tag: 'vector', val: vector }, { limit, wanted: wantedInHits() }),
        ),
      ),

    batchSearch: (collection, queries, limit, filter, namespace, vectors, metadata, params) =>
      call(() => {
        checkLimit('queries', queries.length);
        checkLimit('batch-size', queries.length * limit);
        const wanted = wantedInHits(vectors, metadata);
        const args = { collection, namespace, queries, filter, limit, wanted, params };
        return scoped(session, ['search::batch-search', 'read'], args, (scope) => {
          const goal = { limit, wanted, parameters: tuning(scope, params) };
          return sideBySide(queries, scope.environment.concurrency, (query) => answer(scope, query, goal));
        });
      }),
  };
}
