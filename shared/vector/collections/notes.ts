import type { Metadata } from 'golem:vector/types@1.0.0';
import * as v from 'valibot';
import { utf8 } from '../../bytes/bytes.ts';
import { parseJson } from '../../http/reply.ts';
import { fromDocument, toDocument } from '../data/document.ts';
import { isObject, jsonText, parseExact } from '../data/json.ts';
import { digestOf, jsonObject } from '../data/stored-row.ts';
import { checkLimit } from '../limits.ts';

// What we keep about a collection or a namespace, where stores have no place of their own for it. It is stored data.

export interface Note {
  readonly name?: string | undefined;
  readonly description?: string | undefined;
  readonly metadata?: Metadata | undefined;
  /** Unix seconds. */
  readonly createdAt?: number | undefined;
  readonly updatedAt?: number | undefined;
}

export const COLLECTION_NOTE = 'collection';
export const NAMESPACE_NOTE = 'namespace_';

export async function namespaceNoteKey(namespace: string): Promise<string> {
  return NAMESPACE_NOTE + (await digestOf(namespace));
}

const seconds = v.optional(v.pipe(v.number(), v.safeInteger(), v.minValue(0)));
const stored = v.object({
  name: v.optional(v.string()),
  description: v.optional(v.string()),
  fields: v.optional(v.string(), '{}'),
  types: v.optional(jsonObject),
  createdAt: seconds,
  updatedAt: seconds,
});

export function writeNote({ metadata = [], ...rest }: Note): string {
  const { fields, types } = toDocument(metadata);
  const text = JSON.stringify({ ...rest, fields: jsonText(fields), types });
  checkLimit('note-size', utf8(text).length);
  return text;
}

export function readNote(text: string | undefined): Note {
  if (text === undefined) return {};
  const { fields: spelled, types, ...rest } = parseJson(text, stored, 'the store');
  const fields = parseExact(spelled);
  const metadata = isObject(fields) ? fromDocument({ fields, types }) : [];
  return { ...rest, metadata: metadata.length > 0 ? metadata : undefined };
}

export function toU64(value: number | undefined): bigint | undefined {
  return value === undefined ? undefined : BigInt(Math.max(0, Math.round(value)));
}
