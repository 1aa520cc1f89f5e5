import * as v from 'valibot';
import { fromUtf8, utf8 } from '../../shared/bytes/bytes.ts';
import { fromHex, toHex } from '../../shared/bytes/encoding.ts';
import { Failure } from '../../shared/errors/failure.ts';
import { isList, isObject, type Json, jsonText, parseExact } from '../../shared/vector/data/json.ts';
import type { Shape } from '../../shared/vector/data/shape.ts';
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
import { tooLarge } from '../../shared/vector/limits.ts';
import { toFloats } from '../../shared/vector/stores/rest.ts';

// The names and encodings here are stored data.

export const MAX_METADATA_BYTES = 40_960;
export const MAX_NON_ZEROS = 1000;

const HINTS = '_patchbay';
/** Lists the keys whose values are in the hints. */
export const OTHER_KEYS = '_patchbay_other';
export const BOUND_PREFIX = '_patchbay_';
const ENCODED = '~pb~';
export const NOTES_NAMESPACE = `${ENCODED}notes`;
const DEFAULT_NAMESPACE = '__default__';

function isNativeName(name: string): boolean {
  return /^[!-~]+$/.test(name) && !name.startsWith(ENCODED);
}

export async function recordId(id: string): Promise<string> {
  return isNativeName(id) ? id : ENCODED + (await digestOf(id));
}

export function toNamespace(name: string): string {
  if (name === '') return DEFAULT_NAMESPACE;
  return isNativeName(name) && name !== DEFAULT_NAMESPACE ? name : ENCODED + toHex(utf8(name));
}

export function fromNamespace(stored: string): string {
  if (/^~pb~([\da-f]{2})+$/.test(stored)) return fromUtf8(fromHex(stored.slice(ENCODED.length)));
  return stored === DEFAULT_NAMESPACE ? '' : stored;
}

export function isNativeKey(key: string): boolean {
  return key !== '' && !key.startsWith('$');
}

function isNative([key, value]: readonly [string, Json]): boolean {
  if (!isNativeKey(key) || value === null || isObject(value)) return false;
  return !isList(value) || (value.length > 0 && value.every((item) => typeof item === 'string'));
}

// Pinecone refuses a vector whose every value is below 1e-8.
const FAINTEST = 2e-8;

export async function encodeRecord(row: Row): Promise<string> {
  const id = await recordId(row.id);
  const dense = row.parts.find(isFloats);
  const sparse = row.parts.find(isSparse);
  if (sparse && sparse.indices.length > MAX_NON_ZEROS)
    throw tooLarge('a sparse vector', sparse.indices.length, MAX_NON_ZEROS, 'values');
  const isZero = dense?.every((value) => value === 0);
  if (!isZero && dense?.every((value) => Math.abs(value) < FAINTEST)) {
    throw new Failure('invalid-vector', `Pinecone needs a value of at least ${FAINTEST} in a vector that is not zero`);
  }
  const { fields, hints } = toStored(row);
  const entries = Object.entries(fields);
  const others = entries.filter((entry) => !isNative(entry));
  const bounds = Object.entries(timeBounds(row.metadata)).map(([key, time]) => [BOUND_PREFIX + key, time]);
  const metadata = jsonText({
    ...(others.length > 0 ? Object.fromEntries(entries.filter(isNative)) : fields),
    ...Object.fromEntries(bounds),
    [OTHER_KEYS]: others.length > 0 ? others.map(([key]) => key) : undefined,
    [HINTS]: writeHints({
      ...hints,
      id: id === row.id ? undefined : row.id,
      norms: isZero ? [0] : undefined,
      rest: others.length > 0 ? jsonText(Object.fromEntries(others)) : undefined,
    }),
  });
  const size = 3 * metadata.length > MAX_METADATA_BYTES ? utf8(metadata).length : 0;
  if (size > MAX_METADATA_BYTES) throw tooLarge("a record's metadata in Pinecone", size, MAX_METADATA_BYTES, 'bytes');
  const values = isZero ? dense?.with(0, FAINTEST) : dense;
  const vectors = jsonText({ id, values, sparseValues: sparse && { indices: sparse.indices, values: sparse.values } });
  return metadata === '{}' ? vectors : `${vectors.slice(0, -1)},"metadata":${metadata}}`;
}

export const record = v.object({
  id: v.string(),
  values: v.optional(v.unknown()),
  sparseValues: v.nullish(v.object({ indices: v.array(v.number()), values: v.array(v.number()) })),
  metadata: v.nullish(jsonObject, {}),
});

export type StoredRecord = v.InferOutput<typeof record>;

export function decodeRecord({ kind, dimension }: Shape, stored: StoredRecord, withVectors: boolean): Row {
  const { id, values, sparseValues, metadata } = stored;
  const hints = readHints(metadata[HINTS]);
  const parts: Part[] = [];
  if (withVectors && kind !== 'sparse') {
    parts.push(hints.norms?.[0] === 0 ? new Float32Array(dimension) : toFloats(values, dimension, 'Pinecone'));
  }
  // A dense index that another tool made may hold these too, and an update must not lose them.
  if (withVectors && sparseValues?.indices.length) parts.push(toSparse(entriesOf(sparseValues)));
  const rest = hints.rest === undefined ? {} : parseExact(hints.rest);
  return fromStored(id, parts, { ...(isObject(rest) ? rest : {}), ...metadata }, hints);
}
