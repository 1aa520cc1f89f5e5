import type { IndexConfig } from 'golem:vector/collections@1.0.0';
import * as v from 'valibot';
import { quoted } from '../../shared/vector/errors.ts';
import { checkDimension } from '../../shared/vector/limits.ts';
import {
  CALL_FIELDS,
  callback,
  check,
  checkOptions,
  fields,
  name,
  oneOf,
  record,
  signalIn,
  u32,
} from '../common/arguments.ts';
import { closable } from '../common/backend.ts';
import { naming } from '../common/refusals.ts';
import type { StoreContext, VectorBackend } from './backend.ts';
import { collectionClient } from './collection.ts';
import { connectionCalls } from './connection.ts';
import { PLAIN, TYPED } from './metadata.ts';
import { later, parametersIn } from './options.ts';
import { toCollectionInfo } from './results.ts';
import { collectionNameIn, metadataOptionIn, rule } from './rules.ts';
import type { Collection, DistanceMetric, Embed, TypedValues, Values, VectorStore } from './types.ts';
import { WriteOrder } from './write-order.ts';

const { optional } = v;

export const STORE_FIELDS = { embed: optional(callback<Embed>()) };

export const METRICS: readonly DistanceMetric[] = [
  'cosine',
  'euclidean',
  'dot-product',
  'manhattan',
  'hamming',
  'jaccard',
];
const USUAL_METRICS: Readonly<Record<string, DistanceMetric>> = { sparse: 'dot-product', binary: 'hamming' };

const collectionOptions = fields({
  ...CALL_FIELDS,
  dimension: u32,
  metric: optional(oneOf(METRICS)),
  vectorKind: optional(oneOf(['dense', 'half', 'sparse', 'binary', 'hybrid'])),
  namedVectors: optional(record),
  index: optional(fields({ type: optional(name), parameters: later }), {}),
  description: optional(name),
  metadata: later,
});

/** The interface carries the kind of vectors among the index's parameters. */
function toIndexConfig({ vectorKind, namedVectors, index }: v.InferOutput<typeof collectionOptions>): IndexConfig {
  const parameters = parametersIn(index.parameters, 'options.index.parameters') ?? [];
  if (vectorKind) parameters.push(['vector-kind', vectorKind]);
  if (namedVectors) {
    const sizes = Object.entries(namedVectors).map(
      ([key, size]) => `${key}:${check(u32, size, `options.namedVectors.${key}`)}`,
    );
    parameters.push(['named-vectors', sizes.join()]);
  }
  return { indexType: index.type, parameters };
}

function collectionCalls<V extends Values>(
  context: StoreContext<V>,
): Pick<VectorStore<V>, 'collection' | 'listCollections' | `${'create' | 'has' | 'delete'}Collection`> {
  const { backend } = context;
  const collection = (given: unknown): Collection<V> =>
    collectionClient({ ...context, collection: collectionNameIn(given, 'name'), namespace: undefined });
  return {
    collection,

    async createCollection(givenName, given) {
      const made = collection(givenName);
      const options = checkOptions(collectionOptions, given);
      const {
        signal,
        description,
        dimension,
        vectorKind = 'dense',
        metric = USUAL_METRICS[vectorKind] ?? 'cosine',
      } = options;
      rule('options.dimension', () => checkDimension(dimension));
      const [index, metadata] = [toIndexConfig(options), metadataOptionIn(options.metadata)];
      await backend
        .open()
        .run(signal, ({ collections }) =>
          collections.upsertCollection(made.name, description, dimension, metric, index, metadata),
        )
        .catch(
          naming({
            byOpening: { [`${quoted(made.name)} is not`]: 'name' },
            byCode: { 'dimension-mismatch': 'options.dimension' },
          }),
        );
      return made;
    },

    async listCollections(options) {
      const found = await backend.open().run(signalIn(options), ({ collections }) => collections.listCollections());
      return found.map((info) => toCollectionInfo(context, info));
    },

    hasCollection: async (given, options) =>
      backend
        .open()
        .run(signalIn(options), ({ collections }) => collections.collectionExists(collectionNameIn(given, 'name'))),

    deleteCollection: async (given, options) =>
      backend
        .open()
        .run(signalIn(options), ({ collections }) => collections.deleteCollection(collectionNameIn(given, 'name'))),
  };
}

export function vectorClient(backend: VectorBackend, embed: Embed | undefined): VectorStore {
  const order = new WriteOrder();
  const common = { ...connectionCalls(backend), ...closable(() => backend.close()) };
  const typed: VectorStore<TypedValues> = {
    ...common,
    ...collectionCalls({ backend, embed, order, decode: TYPED }),
    get typed() {
      return typed;
    },
  };
  return { ...common, ...collectionCalls({ backend, embed, order, decode: PLAIN }), typed };
}
