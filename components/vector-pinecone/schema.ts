import * as v from 'valibot';
import { path } from '../../shared/http/url.ts';
import { checkLayout, LAYOUT } from '../../shared/vector/data/layout.ts';
import { plainShape } from '../../shared/vector/data/shape.ts';
import { digestOf } from '../../shared/vector/data/stored-row.ts';
import { ignoring } from '../../shared/vector/errors.ts';
import type { Store } from '../../shared/vector/provider.ts';
import { until } from '../../shared/vector/stores/rest.ts';
import { type Api, CLOUD, REGION } from './api.ts';

const index = v.object({
  name: v.string(),
  dimension: v.nullish(v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(20_000)), 0),
  metric: v.picklist(['cosine', 'euclidean', 'dotproduct']),
  vector_type: v.nullish(v.string()),
  host: v.string(),
  status: v.object({ ready: v.boolean(), state: v.string() }),
  tags: v.nullish(
    v.object({
      patchbay_layout: v.optional(v.string()),
      patchbay_name: v.optional(v.string()),
      patchbay_kind: v.optional(v.picklist(['dense', 'half', 'sparse', 'hybrid'])),
      patchbay_dimension: v.optional(v.pipe(v.string(), v.regex(/^\d{1,10}$/))),
    }),
    {},
  ),
});

type Index = v.InferOutput<typeof index>;

/** Pinecone takes lower-case letters, digits and inner hyphens. This is stored data. */
async function indexName(name: string): Promise<string> {
  if (/^[a-z\d]([a-z\d-]{0,43}[a-z\d])?$/.test(name)) return name;
  const readable = name
    .toLowerCase()
    .replace(/[^a-z\d]/g, '')
    .slice(0, 24);
  return `pb-${readable}-${(await digestOf(name)).slice(0, 16)}`;
}

export async function inspect({ control }: Api, name: string): Promise<Index | undefined> {
  return control.json(path`/indexes/${await indexName(name)}`, index).catch(ignoring('not-found'));
}

export function schemaOf(api: Api): Pick<Store, 'names' | 'find' | 'create' | 'drop'> {
  const { io, control } = api;

  /** An index that is being made or deleted can neither be used nor made again. */
  async function settled(name: string): Promise<Index | undefined> {
    let found: Index | undefined;
    await until(io, `Pinecone to finish making or deleting the index for ${name}`, async () => {
      found = await inspect(api, name);
      return !['Initializing', 'Terminating'].includes(found?.status.state ?? '');
    });
    return found;
  }

  return {
    async names() {
      const { indexes } = await control.json('/indexes', v.object({ indexes: v.array(index) }));
      return indexes.map(({ name, tags }) => tags.patchbay_name ?? name);
    },

    async find(name) {
      const found = await settled(name);
      if (!found || (found.tags.patchbay_name ?? found.name) !== name) return undefined;
      const { tags, host, metric, dimension, vector_type: type } = found;
      if (tags.patchbay_layout) checkLayout(Number(tags.patchbay_layout));
      const kind = tags.patchbay_kind ?? (type === 'sparse' ? 'sparse' : 'dense');
      const size = Number(tags.patchbay_dimension ?? dimension);
      return {
        name,
        shape: plainShape(kind, size, metric === 'dotproduct' ? 'dot-product' : metric),
        details: { host },
      };
    },

    async create(name, { kind, dimension, metric }, { parameters }) {
      const serverless = {
        cloud: parameters.get('cloud') ?? io.settings.required(CLOUD),
        region: parameters.get('region') ?? io.settings.required(REGION),
      };
      const json = {
        name: await indexName(name),
        ...(kind === 'sparse' ? { vector_type: 'sparse' } : { vector_type: 'dense', dimension }),
        metric: metric.replace('-', ''),
        spec: { serverless },
        tags: {
          patchbay_layout: String(LAYOUT),
          patchbay_name: name,
          patchbay_kind: kind,
          patchbay_dimension: String(dimension),
        },
      };
      await control.json('/indexes', v.object({ name: v.string() }), { json }).catch(ignoring('already-exists'));
    },

    async drop(name) {
      await control.bytes(path`/indexes/${await indexName(name)}`, { method: 'DELETE' }).catch(ignoring('not-found'));
      await until(io, `Pinecone to delete the index for ${name}`, async () => !(await inspect(api, name)));
    },
  };
}
