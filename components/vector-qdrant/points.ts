import * as v from 'valibot';
import { fromHex } from '../../shared/bytes/encoding.ts';
import { normOf } from '../../shared/bytes/floats.ts';
import { formatUuid } from '../../shared/bytes/uuid.ts';
import { checkShape } from '../../shared/http/reply.ts';
import { isObject, jsonText, member } from '../../shared/vector/data/json.ts';
import type { Slot } from '../../shared/vector/data/shape.ts';
import {
  digestOf,
  fromStored,
  jsonObject,
  readHints,
  toStored,
  writeHints,
} from '../../shared/vector/data/stored-row.ts';
import type { Row } from '../../shared/vector/data/vectors.ts';
import { entriesOf, isFloats, isSparse, type Part, toSparse } from '../../shared/vector/data/vectors.ts';
import { timeBounds } from '../../shared/vector/filter/bounds.ts';
import type { Definition, Wanted } from '../../shared/vector/provider.ts';
import { toFloats } from '../../shared/vector/stores/rest.ts';
import { BOUNDS, HINTS, NAMESPACE } from './filter.ts';

export const pointId = v.union([v.string(), v.number(), v.bigint()]);
export const point = v.object({ id: pointId, payload: v.nullish(jsonObject, {}), vector: v.optional(v.unknown()) });

/** The id as Qdrant takes it, if it would come back in the same spelling. */
export function nativeId(id: string): string | bigint | undefined {
  if (/^(0|[1-9]\d{0,19})$/.test(id)) return BigInt(id) < 2n ** 64n ? BigInt(id) : undefined;
  return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(id) ? id : undefined;
}

/** Any other id, and any id outside the default namespace, becomes a version 8 UUID. This is stored data. */
export async function pointIdOf({ details }: Definition, namespace: string, id: string): Promise<string | bigint> {
  const native = namespace === '' ? nativeId(id) : undefined;
  // Our own collections keep clear of ids that could pass for a derived one, or that `JSON.parse` would round.
  const awkward = typeof native === 'string' ? native[14] === '8' : !Number.isSafeInteger(Number(native));
  if (native !== undefined && !(awkward && details.origin === 'own')) return native;
  return formatUuid(fromHex(await digestOf(JSON.stringify([namespace, id]))), 8);
}

export function vectorName({ details }: Definition, slot: Slot): string {
  return slot.kind !== 'sparse' && details.dense === 'unnamed' ? '' : slot.name;
}

// Under cosine Qdrant scales a vector to length 1, unless it is shorter than about this.
const SHORTEST_SCALED = 1e-3;

function normIn({ metric }: Slot, part: Part | undefined): number {
  return metric === 'cosine' && isFloats(part) ? normOf(part) : 1;
}

export function toVector(slot: Slot, part: Part, norm = normIn(slot, part)): unknown {
  if (isSparse(part)) return { indices: part.indices, values: part.values };
  return isFloats(part) && norm > 0 && norm < SHORTEST_SCALED ? part.map((value) => value / norm) : part;
}

export async function encodePoint(definition: Definition, namespace: string, row: Row): Promise<string> {
  const { slots } = definition.shape;
  const id = await pointIdOf(definition, namespace, row.id);
  const norms = slots.map((slot, at) => normIn(slot, row.parts[at]));
  const vectors = slots.flatMap((slot, at): [string, unknown][] =>
    row.parts[at] ? [[vectorName(definition, slot), toVector(slot, row.parts[at], norms[at])]] : [],
  );
  const { fields, hints } = toStored(row);
  const bounds = timeBounds(row.metadata);
  const payload = {
    ...fields,
    [NAMESPACE]: namespace || undefined,
    [BOUNDS]: Object.keys(bounds).length > 0 ? bounds : undefined,
    [HINTS]: writeHints({
      ...hints,
      id: String(id) === row.id ? undefined : row.id,
      norms: norms.some((norm) => Math.abs(norm - 1) > 2e-7) ? norms : undefined,
    }),
  };
  const [first] = vectors;
  return jsonText({
    id,
    payload,
    vector: vectors.length === 1 && first?.[0] === '' ? first[1] : Object.fromEntries(vectors),
  });
}

export function including({ vectors, metadata }: Wanted): object {
  return { with_vector: vectors, with_payload: metadata || [HINTS, NAMESPACE] };
}

const sparseVector = v.object({ indices: v.array(v.number()), values: v.array(v.number()) });

export function decodePoint(definition: Definition, { id, payload, vector }: v.InferOutput<typeof point>): Row {
  const hints = readHints(payload[HINTS]);
  const slots = vector ? definition.shape.slots : [];
  const parts = slots.map((slot, at): Part | undefined => {
    const values = isObject(vector) ? member(vector, vectorName(definition, slot)) : slot.kind !== 'sparse' && vector;
    if (!values) return undefined;
    if (slot.kind === 'sparse') return toSparse(entriesOf(checkShape(values, sparseVector, 'Qdrant')));
    const floats = toFloats(values, slot.dimension, 'Qdrant');
    const norm = hints.norms?.[at] ?? 1;
    if (norm === 1 || !Array.isArray(values)) return floats;
    // Scaling the decimals that were sent, rather than their 32-bit values, brings 0.6 back to exactly 3.
    for (let index = 0; index < floats.length; index++) floats[index] = values[index] * norm;
    return floats;
  });
  return fromStored(String(id), parts, payload, hints);
}
