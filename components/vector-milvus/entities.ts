import { utf8 } from '../../shared/bytes/bytes.ts';
import { fromBase64, toBase64 } from '../../shared/bytes/encoding.ts';
import { Failure } from '../../shared/errors/failure.ts';
import { isObject, type Json, type JsonObject, jsonText, parseExact } from '../../shared/vector/data/json.ts';
import type { Slot } from '../../shared/vector/data/shape.ts';
import { digestOf, fromStored, readHints, toStored, writeHints } from '../../shared/vector/data/stored-row.ts';
import type { Row } from '../../shared/vector/data/vectors.ts';
import { entriesOf, isFloats, isSparse, type Part, toSparse } from '../../shared/vector/data/vectors.ts';
import { numberBounds, timeBounds } from '../../shared/vector/filter/bounds.ts';
import { tooLarge } from '../../shared/vector/limits.ts';
import type { Definition, Wanted } from '../../shared/vector/provider.ts';
import { toFloats } from '../../shared/vector/stores/rest.ts';

// The names and encodings here are stored data.

export const FIELDS = {
  key: 'id',
  namespace: 'namespace',
  metadata: 'metadata',
  bounds: 'patchbay_bounds',
  hints: 'patchbay_hints',
};
export const MAX_FIELD_BYTES = 65_535;

export function fieldOf({ name }: Slot, { details }: Pick<Definition, 'details'> = { details: {} }): string {
  return details.origin === 'foreign' ? name : `vector_${name}`;
}

export function listIn(names: string | undefined): string[] {
  return names ? names.split(',') : [];
}

/** Milvus wants whole bytes, and two floats at least. Zeros change no distance. */
export function storedDimension({ kind, dimension }: Slot): number {
  return kind === 'binary' ? 8 * Math.ceil(dimension / 8) : Math.max(2, dimension);
}

/** Servers do not agree on how an expression spells a control character. */
export function isSpellable(text: string): boolean {
  return !/[^ -\uffff]/.test(text);
}

/** Keys are unique across namespaces, since one key in two partitions has a history of bugs. */
export async function keyOf(namespace: string, id: string): Promise<string> {
  const isPlain = namespace === '' && isSpellable(id) && !id.startsWith('~');
  return isPlain ? id : `~${await digestOf(JSON.stringify([namespace, id]))}`;
}

export function toVector(part: Part): unknown {
  if (isFloats(part)) return part.length === 1 ? [...part, 0] : part;
  if (!isSparse(part)) return toBase64(part.bits);
  if (part.values.some((value) => value < 0))
    throw new Failure('unsupported', 'Milvus takes no negative values in a sparse vector');
  return Object.fromEntries(entriesOf(part));
}

export async function encodeEntity({ shape }: Definition, namespace: string, row: Row): Promise<string> {
  const key = await keyOf(namespace, row.id);
  const { fields, hints } = toStored(row);
  const metadata = jsonText(fields);
  const bounds = JSON.stringify({ ...numberBounds(fields), ...timeBounds(row.metadata) });
  const hintText = writeHints({ ...hints, id: key === row.id ? undefined : row.id }) ?? '';
  if (3 * (metadata.length + bounds.length + hintText.length) > MAX_FIELD_BYTES) {
    const size = Math.max(...[metadata, bounds, hintText].map((text) => utf8(text).length));
    if (size > MAX_FIELD_BYTES) throw tooLarge("a record's metadata in Milvus", size, MAX_FIELD_BYTES, 'bytes');
  }
  const rest = jsonText({
    [FIELDS.key]: key,
    [FIELDS.namespace]: encodeURIComponent(namespace),
    [FIELDS.hints]: hintText,
    ...Object.fromEntries(shape.slots.map((slot, at) => [fieldOf(slot), row.parts[at] && toVector(row.parts[at])])),
  });
  return `{"${FIELDS.metadata}":${metadata},"${FIELDS.bounds}":${bounds},${rest.slice(1)}`;
}

export function outputFields(definition: Definition, wanted: Wanted): string[] {
  const { details, shape } = definition;
  const vectors = wanted.vectors ? shape.slots.map((slot) => fieldOf(slot, definition)) : [];
  if (details.origin === 'foreign') return wanted.metadata ? ['*'] : [details.key ?? FIELDS.key, ...vectors];
  return [FIELDS.key, FIELDS.hints, ...(wanted.metadata ? [FIELDS.metadata] : []), ...vectors];
}

export function decodeEntity(definition: Definition, entity: JsonObject, wanted: Wanted): Row {
  const { details, shape } = definition;
  const key = entity[details.key ?? FIELDS.key];
  if (typeof key === 'object' || key === undefined) throw new Failure('bad-reply', 'Milvus sent a record with no key');
  const parts = wanted.vectors ? shape.slots.map((slot) => decodePart(slot, entity[fieldOf(slot, definition)])) : [];
  if (details.origin === 'own') {
    const fields = wanted.metadata ? fromJsonField(entity[FIELDS.metadata]) : {};
    if (!isObject(fields)) throw new Failure('bad-reply', 'Milvus sent a record with no metadata field');
    return fromStored(String(key), parts, fields, readHints(entity[FIELDS.hints]));
  }
  const columns = Object.entries(entity)
    .filter(([name]) => name !== details.key && !listIn(details.vectors).includes(name))
    .map(([name, value]) => [name, listIn(details.json).includes(name) ? fromJsonField(value) : unwrapped(value)]);
  return fromStored(String(key), parts, Object.fromEntries(columns), {});
}

/** A JSON field arrives as text or, from newer servers, as it is. */
function fromJsonField(value: Json = null): Json {
  try {
    return typeof value === 'string' ? parseExact(value) : value;
  } catch {
    return value;
  }
}

/** Older servers send an array field as `{Data: {LongData: {data: […]}}}`. */
function unwrapped(value: Json): Json {
  const [typed] = isObject(value) && isObject(value.Data) ? Object.values(value.Data) : [];
  return isObject(typed) ? (typed.data ?? []) : value;
}

function decodePart(slot: Slot, value: Json | undefined): Part | undefined {
  if (value === null) return undefined;
  if (slot.kind === 'binary' && typeof value === 'string') return { bits: fromBase64(value) };
  if (slot.kind === 'sparse' && isObject(value)) {
    return toSparse(Object.entries(value).map(([index, weight]) => [Number(index), Number(weight)]));
  }
  const floats = toFloats(value, storedDimension(slot), 'Milvus');
  return floats.length > slot.dimension ? floats.slice(0, slot.dimension) : floats;
}
