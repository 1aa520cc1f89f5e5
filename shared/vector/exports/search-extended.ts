import type * as Extended from 'golem:vector/search-extended@1.0.0';
import type { Implementation } from '../../runtime/exports.ts';
import type { VectorContext } from '../context.ts';
import { invalid } from '../errors.ts';
import { checkLimit, LIMITS, tooLarge } from '../limits.ts';
import { embed } from '../query/embedding.ts';
import { discover, recommend } from '../query/examples.ts';
import { searchGroups } from '../query/groups.ts';
import { scoped } from '../query/scoped.ts';
import { resolveQuery, toResults, wantedInHits } from '../query/search.ts';
import { answer } from './search.ts';

const FIRST_RANGE_WINDOW = 100;

export function searchExtendedExport(context: VectorContext): Implementation<typeof Extended> {
  const { call } = context;
  return {
    recommendVectors: (collection, positive, negative = [], limit, filter, namespace, chosen, vectors, metadata) =>
      call(() => {
        const [strategy, wanted] = [chosen ?? 'average-vector', wantedInHits(vectors, metadata)];
        const args = { collection, namespace, positive, negative, strategy, filter, limit, wanted };
        return scoped(context, ['search-extended::recommend-vectors', 'read'], args, async (scope) =>
          toResults(scope, await recommend(scope, [positive, negative], strategy, { limit, wanted }), wanted),
        );
      }),

    discoverVectors: (collection, pairs, limit, filter, namespace, vectors, metadata) =>
      call(() => {
        const wanted = wantedInHits(vectors, metadata);
        const args = { collection, namespace, pairs, filter, limit, wanted };
        return scoped(context, ['search-extended::discover-vectors', 'read'], args, async (scope) =>
          toResults(scope, await discover(scope, pairs, { limit, wanted }), wanted),
        );
      }),

    searchGroups: (collection, query, field, size, count, filter, namespace, vectors, metadata) =>
      call(() => {
        const wanted = wantedInHits(vectors, metadata);
        const args = { collection, namespace, query, field, size, count, filter, wanted };
        return scoped(context, ['search-extended::search-groups', 'read'], args, async (scope) => {
          const groups = await searchGroups(scope, await resolveQuery(scope, query), args, wanted);
          return groups.map(({ value, hits }) => ({
            groupValue: value,
            results: toResults(scope, hits, wanted),
            groupCount: hits.length,
          }));
        });
      }),

    searchRange: (collection, vector, minDistance, maxDistance, filter, namespace, limit, vectors, metadata) =>
      call(() => {
        if (minDistance !== undefined && minDistance > maxDistance) throw invalid('min-distance is above max-distance');
        const options = { minDistance, maxDistance, wanted: wantedInHits(vectors, metadata) };
        const args = { collection, namespace, vector, filter, limit, ...options };
        return scoped(context, ['search-extended::search-range', 'read'], args, async (scope) => {
          const query = { tag: 'vector', val: vector } as const;
          if (limit !== undefined) return answer(scope, query, { ...options, limit });
          const [most] = LIMITS.hits;
          return answer(scope, query, {
            ...options,
            limit: FIRST_RANGE_WINDOW,
            pick(hits) {
              if (hits.length > most) throw tooLarge('a range with no limit', hits.length, most, 'records');
              return { picked: [...hits], full: false };
            },
          });
        });
      }),

    searchText: (collection, text, limit, filter, namespace) =>
      call(async () => {
        if (text.trim() === '') throw invalid('the query text is empty');
        checkLimit('query-text', text.length);
        const name = 'search-extended::search-text';
        const step = { name: `golem:vector/${name}/embed`, kind: 'read', args: { text } } as const;
        const val = await context.durable(step, (io) => embed(io, text));
        return scoped(context, [name, 'read'], { collection, namespace, text, filter, limit }, (scope) =>
          answer(scope, { tag: 'vector', val: { tag: 'dense', val } }, { limit, wanted: wantedInHits() }),
        );
      }),
  };
}
