import * as v from 'valibot';
import { CALL_FIELDS, check, checkOptions, fields, name, signalIn, u32 } from '../common/arguments.ts';
import { compact, optional } from '../common/results.ts';
import type { CollectionContext } from './backend.ts';
import type { Collection, Values } from './types.ts';

const distributionOptions = fields({ ...CALL_FIELDS, limit: v.optional(u32) });

export function statisticsCalls<V extends Values>(
  context: CollectionContext<V>,
): Pick<Collection<V>, 'stats' | 'fieldStats' | 'fieldDistribution'> {
  const { backend, collection, namespace, decode } = context;
  return {
    async stats(options) {
      const stats = await backend
        .open()
        .run(signalIn(options), ({ analytics }) => analytics.getCollectionStats(collection, namespace));
      return compact({
        count: Number(stats.vectorCount),
        dimension: stats.dimension,
        bytes: Number(stats.sizeBytes),
        indexBytes: optional(stats.indexSizeBytes, Number),
        namespaces: stats.namespaceStats.map(([called, own]) => ({
          name: called,
          count: Number(own.vectorCount),
          bytes: Number(own.sizeBytes),
        })),
      });
    },

    async fieldStats(given, options) {
      const field = check(name, given, 'field');
      const stats = await backend
        .open()
        .run(signalIn(options), ({ analytics }) => analytics.getFieldStats(collection, field, namespace));
      return {
        field: stats.fieldName,
        count: Number(stats.valueCount),
        uniqueValues: Number(stats.uniqueValues),
        nullCount: Number(stats.nullCount),
        type: stats.dataType,
        samples: stats.sampleValues.map((value) => decode.value(value)),
      };
    },

    async fieldDistribution(given, options) {
      const field = check(name, given, 'field');
      const { signal, limit } = checkOptions(distributionOptions, options);
      const buckets = await backend
        .open()
        .run(signal, ({ analytics }) => analytics.getFieldDistribution(collection, field, limit, namespace));
      return buckets.map(([value, count]) => ({ value: decode.value(value), count: Number(count) }));
    },
  };
}
