import * as v from 'valibot';
import { sideBySide } from '../../shared/runtime/side-by-side.ts';
import { readDefinition, type Slot, shapeOfSlots, writeDefinition } from '../../shared/vector/data/shape.ts';
import { digestOf } from '../../shared/vector/data/stored-row.ts';
import { ignoring } from '../../shared/vector/errors.ts';
import type { Definition, Store } from '../../shared/vector/provider.ts';
import { until } from '../../shared/vector/stores/rest.ts';
import type { Api } from './api.ts';
import { creation, METRIC_TYPES } from './create.ts';
import { FIELDS } from './entities.ts';

/** Keys of the collection's properties. */
const DEFINITION = 'patchbay.definition';
const INDEX_TYPE = 'patchbay.index';
export const NOTE_PREFIX = 'patchbay.note.';
const DERIVED_NAME = /^pb_\w*_[\da-f]{16}$/;

const pairs = v.pipe(
  v.nullish(v.array(v.object({ key: v.string(), value: v.unknown() })), []),
  v.transform((list) => new Map(list.map(({ key, value }) => [key, String(value)]))),
);
const description = v.object({
  fields: v.array(v.object({ name: v.string(), type: v.string(), primaryKey: v.nullish(v.boolean()), params: pairs })),
  indexes: v.nullish(v.array(v.object({ fieldName: v.string(), metricType: v.nullish(v.string()) })), []),
  load: v.nullish(v.string()),
  properties: pairs,
});

type Description = v.InferOutput<typeof description>;

/** Milvus takes letters, digits and underscores, and no leading digit. This is stored data. */
async function storedName(name: string): Promise<string> {
  if (/^[A-Za-z_]\w*$/.test(name)) return name;
  return `pb_${name.replace(/\W/g, '_').slice(0, 45)}_${(await digestOf(name)).slice(0, 16)}`;
}

export function storedNames(api: Api): Promise<string[]> {
  return api.call('collections/list', {}, v.nullish(v.array(v.string()), []));
}

export function inspect(api: Api, collectionName: string): Promise<Description> {
  return api.call('collections/describe', { collectionName }, description, true);
}

export function isLoaded({ load }: Description): boolean {
  return load === 'LoadStateLoaded';
}

export function schemaOf(api: Api): Pick<Store, 'names' | 'find' | 'create' | 'drop'> {
  async function definitionOf(stored: string): Promise<Definition | undefined> {
    const found = await inspect(api, stored).catch(ignoring('not-found'));
    const own = found?.properties.get(DEFINITION);
    if (own) {
      const { name, shape } = readDefinition(own);
      return {
        name,
        shape,
        details: { stored, origin: 'own', key: FIELDS.key, index: found?.properties.get(INDEX_TYPE) ?? '' },
      };
    }
    // One of ours with no definition was cut off while it was being made, and `create` will finish it.
    if (!found || found.fields.some(({ name }) => name === FIELDS.hints)) return undefined;
    return foreignDefinition(stored, found);
  }

  return {
    async names() {
      const names = await sideBySide(await storedNames(api), api.io.concurrency, async (stored) =>
        DERIVED_NAME.test(stored) ? (await definitionOf(stored))?.name : stored,
      );
      return names.filter((name) => name !== undefined);
    },

    async find(name) {
      const found = await definitionOf(await storedName(name));
      return found?.name === name ? found : undefined;
    },

    async create(name, shape, index) {
      const collectionName = await storedName(name);
      // Milvus accepts the same request twice, and refuses another schema under the same name.
      await api.call('collections/create', { collectionName, ...creation(shape, index) }, v.unknown());
      await until(api.io, `Milvus to load ${name}`, async () => isLoaded(await inspect(api, collectionName)));
      const properties = { [DEFINITION]: writeDefinition(name, shape), [INDEX_TYPE]: index.type };
      await api.call('collections/alter_properties', { collectionName, properties }, v.unknown());
    },

    async drop(name) {
      await api
        .call('collections/drop', { collectionName: await storedName(name) }, v.unknown())
        .catch(ignoring('not-found'));
    },
  };
}

const KINDS: ReadonlyMap<string, Slot['kind']> = new Map([
  ['FloatVector', 'dense'],
  ['SparseFloatVector', 'sparse'],
  ['BinaryVector', 'binary'],
]);

function foreignDefinition(stored: string, { fields, indexes }: Description): Definition {
  const slots = fields.flatMap(({ name, type, params }): Slot[] => {
    const kind = KINDS.get(type);
    const metricType = indexes.find(({ fieldName }) => fieldName === name)?.metricType ?? 'COSINE';
    // A field with any other metric, such as BM25, holds no vectors that can be read.
    const [metric] = [...METRIC_TYPES].find(([, known]) => known === metricType) ?? [];
    return kind && metric ? [{ name, kind, metric, dimension: Number(params.get('dim')) >>> 0 }] : [];
  });
  const key = fields.find(({ primaryKey }) => primaryKey);
  const columns = fields.filter((field) => field !== key && !field.type.endsWith('Vector'));
  const namesOf = (some: typeof fields): string => some.map(({ name }) => name).join();
  const details = {
    stored,
    origin: 'foreign',
    key: key?.name ?? FIELDS.key,
    keyType: key?.type ?? '',
    vectors: namesOf(fields.filter(({ type }) => type.endsWith('Vector'))),
    json: namesOf(columns.filter(({ type }) => type === 'JSON')),
    texts: namesOf(columns.filter(({ type }) => type === 'VarChar')),
    integers: namesOf(columns.filter(({ type }) => type === 'Int64')),
  };
  return { name: stored, shape: shapeOfSlots(slots), details };
}
