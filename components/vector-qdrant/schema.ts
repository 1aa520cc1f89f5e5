import type { DistanceMetric } from 'golem:vector/types@1.0.0';
import * as v from 'valibot';
import { Failure } from '../../shared/errors/failure.ts';
import { path } from '../../shared/http/url.ts';
import {
  readDefinition,
  type Shape,
  type Slot,
  shapeOfSlots,
  writeDefinition,
} from '../../shared/vector/data/shape.ts';
import { ignoring, invalid, quoted } from '../../shared/vector/errors.ts';
import type { IndexRequest, Store } from '../../shared/vector/provider.ts';
import { wholeParameter } from '../../shared/vector/stores/parameters.ts';
import type { Api } from './api.ts';
import { keyOf, NAMESPACE } from './filter.ts';

/** Keys of the collection's metadata. */
const DEFINITION = '_patchbay';
export const NOTE_PREFIX = '_patchbay_';

const DISTANCES = { Cosine: 'cosine', Euclid: 'euclidean', Dot: 'dot-product', Manhattan: 'manhattan' } as const;

const vectorParams = v.object({
  size: v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(65_536)),
  distance: v.picklist(['Cosine', 'Euclid', 'Dot', 'Manhattan']),
  datatype: v.nullish(v.string()),
  multivector_config: v.optional(v.unknown()),
});
const collectionInfo = v.object({
  status: v.string(),
  config: v.object({
    params: v.object({
      vectors: v.nullish(v.union([vectorParams, v.record(v.string(), vectorParams)]), {}),
      sparse_vectors: v.nullish(v.record(v.string(), v.unknown()), {}),
    }),
    metadata: v.nullish(v.record(v.string(), v.unknown()), {}),
  }),
  payload_schema: v.nullish(v.record(v.string(), v.object({ data_type: v.string() })), {}),
});

export function inspect(api: Api, name: string): Promise<v.InferOutput<typeof collectionInfo>> {
  return api.call(path`/collections/${name}`, collectionInfo);
}

export function createIndex(api: Api, name: string, field: string, type: string): Promise<unknown> {
  const json = { field_name: field, field_schema: type };
  return api.call(path`/collections/${name}/index`, v.unknown(), { method: 'PUT', query: { wait: true }, json });
}

export function schemaOf(api: Api): Pick<Store, 'names' | 'find' | 'create' | 'drop'> {
  return {
    async names() {
      const list = v.object({ collections: v.array(v.object({ name: v.string() })) });
      return (await api.call('/collections', list)).collections.map(({ name }) => name);
    },

    async find(name) {
      if (/[<>:"/\\?*|\0]|^\.+$/.test(name) || name.includes('\x1f')) return undefined;
      const info = await inspect(api, name).catch(ignoring('not-found'));
      if (!info) return undefined;
      const { params, metadata } = info.config;
      const dense = v.is(vectorParams, params.vectors) ? { '': params.vectors } : params.vectors;
      const slots = Object.entries(dense).flatMap(
        ([slot, { size, distance, datatype, multivector_config }]): Slot[] => {
          const kind = datatype === 'float16' ? 'half' : 'dense';
          return multivector_config ? [] : [{ name: slot || kind, kind, dimension: size, metric: DISTANCES[distance] }];
        },
      );
      const sparse = Object.keys(params.sparse_vectors).map(
        (slot): Slot => ({ name: slot, kind: 'sparse', dimension: 0, metric: 'dot-product' }),
      );
      const own = metadata[DEFINITION];
      const shape = typeof own === 'string' ? readDefinition(own).shape : shapeOfSlots([...slots, ...sparse]);
      return { name, shape, details: { origin: own ? 'own' : 'foreign', dense: '' in dense ? 'unnamed' : 'named' } };
    },

    async create(name, shape, index) {
      const indexes = payloadIndexes(index);
      const json = {
        ...vectorsConfig(shape),
        hnsw_config: hnswConfig(index),
        metadata: { [DEFINITION]: writeDefinition(name, shape) },
      };
      const made = await api
        .call(path`/collections/${name}`, v.boolean(), { method: 'PUT', json })
        .catch(ignoring('already-exists'));
      if (made && !(await inspect(api, name)).config.metadata[DEFINITION]) {
        await api.call(path`/collections/${name}`, v.boolean(), { method: 'DELETE' });
        throw new Failure('unsupported', 'this Qdrant keeps no collection metadata; version 1.16 or later is needed');
      }
      for (const [field, type] of [[NAMESPACE, 'keyword'] as const, ...indexes])
        await createIndex(api, name, field, type);
    },

    drop: async (name) => void (await api.call(path`/collections/${name}`, v.boolean(), { method: 'DELETE' })),
  };
}

function distanceName(metric: DistanceMetric): string | undefined {
  return Object.entries(DISTANCES).find(([, known]) => known === metric)?.[0];
}

function vectorsConfig({ kind, slots }: Shape): object {
  const dense = slots
    .filter((slot) => slot.kind !== 'sparse')
    .map((slot): [string, object] => [
      slot.name,
      {
        size: slot.dimension,
        distance: distanceName(slot.metric),
        datatype: slot.kind === 'half' ? 'float16' : undefined,
      },
    ]);
  return {
    vectors: kind === 'named' ? Object.fromEntries(dense) : (dense[0]?.[1] ?? {}),
    sparse_vectors: dense.length < slots.length ? { sparse: {} } : undefined,
  };
}

function hnswConfig({ type, parameters }: IndexRequest): object {
  if (type === 'flat') return { m: 0 };
  return {
    m: wholeParameter(parameters, 'm', 2, 100),
    ef_construct: wholeParameter(parameters, 'ef-construction', 4, 1000),
  };
}

function payloadIndexes({ parameters }: IndexRequest): (readonly [string, string])[] {
  return (parameters.get('payload-indexes')?.split(',') ?? []).map((entry) => {
    const [, field, type] = /^\s*(.+):(keyword|float|bool|geo)\s*$/.exec(entry) ?? [];
    const key = field && keyOf(field.split('.'));
    if (key && type) return [key, type];
    throw invalid(
      `payload-indexes lists field:type, with keyword, float, bool or geo for a type, not ${quoted(entry)}`,
    );
  });
}
