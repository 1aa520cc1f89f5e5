import * as v from 'valibot';
import { sha256, utf8 } from '../../bytes/bytes.ts';
import { toHex } from '../../bytes/encoding.ts';
import { parseJson } from '../../http/reply.ts';
import { fromDocument, toDocument } from './document.ts';
import { isObject, type JsonObject } from './json.ts';
import { checkLayout, LAYOUT } from './layout.ts';
import { RESERVED } from './metadata.ts';
import type { Row } from './vectors.ts';
import { isSparse, type Part } from './vectors.ts';

export const jsonObject = v.custom<JsonObject>(isObject, 'expected an object');

const hintsSchema = v.object({
  layout: v.optional(v.number()),
  /** Where the store could not take the id itself. */
  id: v.optional(v.string()),
  types: v.optional(jsonObject),
  /** The `total-dimensions` of the sparse vector. */
  total: v.optional(v.number()),
  /** By slot, where the store scales or alters vectors. */
  norms: v.optional(v.array(v.number())),
  /** As JSON text, the fields that the store cannot hold as they are. */
  rest: v.optional(v.string()),
});

export type Hints = v.InferOutput<typeof hintsSchema>;

/** The row's metadata as plain fields, and the hints that bring it back exactly. */
export function toStored(row: Row): { fields: JsonObject; hints: Hints } {
  const { fields, types } = toDocument(row.metadata);
  return { fields, hints: { types, total: row.parts.find(isSparse)?.totalDimensions } };
}

export function writeHints(hints: Hints): string | undefined {
  const needed = Object.values(hints).some((hint) => hint !== undefined);
  return needed ? JSON.stringify({ layout: LAYOUT, ...hints }) : undefined;
}

export function readHints(text: unknown): Hints {
  if (typeof text !== 'string' || text === '') return {};
  const hints = parseJson(text, hintsSchema, 'the store');
  checkLayout(hints.layout);
  return hints;
}

export function fromStored(key: string, parts: Row['parts'], stored: JsonObject, hints: Hints): Row {
  const { id = key, types, total } = hints;
  const sized = (part: Part | undefined): Part | undefined =>
    total !== undefined && isSparse(part) ? { ...part, totalDimensions: total } : part;
  const metadata = fromDocument({ fields: stored, types }).filter((entry) => !entry[0].startsWith(RESERVED));
  return { id, parts: total === undefined ? parts : parts.map(sized), metadata };
}

export async function digestOf(text: string): Promise<string> {
  return toHex((await sha256(utf8(text))).subarray(0, 16));
}
