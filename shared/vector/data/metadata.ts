import type { Metadata, MetadataItem, MetadataValue } from 'golem:vector/types@1.0.0';
import { jsonDepth } from '../../text/json-depth.ts';
import { invalid, quoted } from '../errors.ts';
import { checkLimit } from '../limits.ts';
import { instantOf } from './instant.ts';
import { isList, isObject, type Json, parseExact } from './json.ts';

export type Value = MetadataValue | MetadataItem;

/** Keys that start with this hold our own hints in a store. */
export const RESERVED = '_patchbay';

/** Of two entries with one key, the last wins. */
export function checkMetadata(metadata: Metadata = []): Metadata {
  const size = metadata.reduce((sum, entry) => sum + checkEntry(entry[0], entry[1]), 0);
  checkLimit('metadata-size', size);
  if (new Map(metadata).size === metadata.length && !metadata.some(isNested)) return metadata;
  return [...new Map(metadata)].map(([key, value]) => [
    key,
    value.tag === 'object-val' ? { tag: value.tag, val: [...new Map(value.val)] } : value,
  ]);
}

function isNested(entry: Metadata[number]): boolean {
  return entry[1].tag === 'object-val';
}

function checkEntry(key: string, value: Value): number {
  if (key.startsWith(RESERVED)) throw invalid(`the metadata key ${quoted(key)} is reserved`);
  return key.length + checkValue(value, key);
}

/** Returns its rough size. */
export function checkValue(value: Value, field: string): number {
  const refuse = (reason: string): Error => invalid(`the value for ${quoted(field)} ${reason}`);
  switch (value.tag) {
    case 'string-val':
    case 'blob-val':
      return value.val.length + 2;
    case 'array-val':
      return value.val.reduce((sum, item) => sum + checkValue(item, field), 2);
    case 'object-val':
      return value.val.reduce((sum, [key, item]) => sum + key.length + checkValue(item, field), 2);
    case 'number-val':
      if (!Number.isFinite(value.val)) throw refuse('must be a finite number');
      return 8;
    case 'datetime-val':
      if (instantOf(value.val) === undefined) throw refuse(`is not an ISO 8601 date or time: ${quoted(value.val)}`);
      return value.val.length;
    case 'geo-val':
      if (Math.abs(value.val.latitude) <= 90 && Math.abs(value.val.longitude) <= 180) return 16;
      throw refuse('needs a latitude within ±90 and a longitude within ±180');
    case 'json-val': {
      checkLimit('metadata-size', value.val.length);
      checkLimit('json-depth', jsonDepth(value.val));
      const json = tryParse(value.val);
      if (!isList(json) && !isObject(json)) throw refuse('must be the JSON text of an array or object');
      if (!isStorable(json)) throw refuse('holds a number out of range or half of a surrogate pair');
      return value.val.length;
    }
    default:
      return 4;
  }
}

function tryParse(text: string): Json | undefined {
  try {
    return parseExact(text);
  } catch {
    return undefined;
  }
}

function isStorable(json: Json): boolean {
  if (typeof json === 'string') return json.isWellFormed();
  if (typeof json === 'number' || typeof json === 'bigint') return Number.isFinite(Number(json));
  if (typeof json !== 'object' || json === null) return true;
  return Object.entries(json).every(([key, item]) => key.isWellFormed() && isStorable(item));
}
