import { fromHex, toHex } from '../../shared/bytes/encoding.ts';
import { Failure } from '../../shared/errors/failure.ts';
import type { SqlParam, SqlRow } from '../../shared/host/sql/port.ts';
import { isObject, parseExact } from '../../shared/vector/data/json.ts';
import type { Shape, Slot } from '../../shared/vector/data/shape.ts';
import { fromStored, readHints, toStored, writeHints } from '../../shared/vector/data/stored-row.ts';
import type { Row } from '../../shared/vector/data/vectors.ts';
import { entriesOf, isFloats, isSparse, type Part, toSparse } from '../../shared/vector/data/vectors.ts';
import { timeBounds } from '../../shared/vector/filter/bounds.ts';
import { tooLarge } from '../../shared/vector/limits.ts';
import type { Wanted } from '../../shared/vector/provider.ts';
import { fromBinary, toBinary } from './binary.ts';
import { columnOf, escapedJson, indexedAs, unescapeJson, unescapeText } from './sql-text.ts';

/** The most that an HNSW index takes. */
export const MAX_NON_ZEROS = 1000;
const LARGEST_HALF = 65_504;

export function vectorParam(slot: Slot, part: Part, takesBinary: boolean): SqlParam {
  if (isFloats(part)) return takesBinary ? toBinary(part) : `[${part.join()}]`;
  if (!isSparse(part)) return `x${toHex(part.bits)}`;
  return `{${entriesOf(part).map(([index, value]) => `${index + 1}:${value}`)}}/${slot.dimension}`;
}

export function fitsIndex(slot: Slot, part: Part): boolean {
  const halved = isFloats(part) && indexedAs(slot)?.kind !== slot.kind && indexedAs(slot) !== undefined;
  return !halved || part.every((value) => Math.abs(value) <= LARGEST_HALF);
}

export interface EncodedRow {
  /** All but the vectors. */
  readonly json: string;
  readonly vectors: readonly SqlParam[];
}

export function encodeRow({ slots }: Shape, row: Row, indexed: boolean, takesBinary: boolean): EncodedRow {
  const vectors = slots.map((slot, at) => {
    const part = row.parts[at];
    if (!part) throw new Failure('invalid-vector', `the record has no ${slot.name} vector`);
    const most = indexed ? MAX_NON_ZEROS : 16_000;
    if (isSparse(part) && part.indices.length > most)
      throw tooLarge('a sparse vector', part.indices.length, most, 'values');
    if (indexed && !fitsIndex(slot, part)) {
      throw new Failure('invalid-vector', `an index of over 2000 dimensions takes values up to ${LARGEST_HALF}`);
    }
    return vectorParam(slot, part, takesBinary);
  });
  const { fields, hints } = toStored(row);
  const bounds = timeBounds(row.metadata);
  const rest = {
    id: row.id,
    metadata: fields,
    bounds: Object.keys(bounds).length > 0 ? bounds : null,
    hints: writeHints(hints),
  };
  return { json: escapedJson(rest), vectors };
}

function selectPart(slot: Slot): string {
  const column = columnOf(slot);
  if (slot.kind === 'binary') return `encode(substr(bit_send(${column}), 5), 'hex')`;
  return slot.kind === 'sparse' ? `${column}::text` : `encode(vector_send(${column}::vector), 'base64')`;
}

/** The columns that `decodeRow` reads. */
export function selectList({ slots }: Shape, wanted: Wanted): string {
  const vectors = slots.map(selectPart);
  const hints = wanted.vectors || wanted.metadata ? 'hints' : 'NULL::text';
  return ['id', wanted.metadata ? 'metadata::text' : 'NULL::text', hints, ...(wanted.vectors ? vectors : [])].join(
    ', ',
  );
}

export function decodeRow({ slots }: Shape, row: SqlRow): Row {
  // A list pattern would go through an iterator, which is slow in the engines.
  const { 0: id, 1: metadata, 2: hints, length } = row;
  const fields = metadata ? parseExact(unescapeJson(metadata)) : {};
  const parts = length > 3 ? slots.map((slot, at) => decodePart(slot, String(row[3 + at]))) : [];
  return fromStored(unescapeText(String(id)), parts, isObject(fields) ? fields : {}, readHints(hints));
}

function decodePart({ kind, dimension }: Slot, text: string): Part {
  if (kind === 'binary') return { bits: fromHex(text) };
  if (kind !== 'sparse') return fromBinary(text);
  const entries = [...text.matchAll(/(\d+):([^,}]+)/g)];
  return toSparse(
    entries.map(([, index, value]) => [Number(index) - 1, Number(value)]),
    dimension,
  );
}
