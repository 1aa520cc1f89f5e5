import type { Metadata, MetadataItem, MetadataValue } from 'golem:vector/types@1.0.0';
import { LosslessNumber } from 'lossless-json';
import { type Fields, isFields, numberOf, parseJson, stringifyJson } from './json.ts';

// Metadata in a record file. JSON's own types stand for themselves, `1` being an integer and `1.0` a number, and
// `{"latitude", "longitude"}` is a place. The rest are objects with one key that starts with `$`.

type Scalar = MetadataValue & MetadataItem;

export function metadataFromJson(fields: Fields): Metadata {
  return Object.entries(fields).map(([key, json]) => [key, valueFromJson(json)]);
}

function valueFromJson(json: unknown): MetadataValue {
  if (Array.isArray(json)) return { tag: 'array-val', val: json.map(itemFromJson) };
  const scalar = scalarFromJson(json);
  if (scalar) return scalar;
  const wrapped = tagged(json, '$object') ?? json;
  if (!isFields(wrapped)) throw new Error('$object must hold an object');
  return { tag: 'object-val', val: Object.entries(wrapped).map(([key, item]) => [key, itemFromJson(item)]) };
}

function itemFromJson(json: unknown): MetadataItem {
  const text = tagged(json, '$json');
  return scalarFromJson(json) ?? { tag: 'json-val', val: typeof text === 'string' ? text : stringifyJson(json) };
}

function tagged(json: unknown, tag: string): unknown {
  return isFields(json) && Object.keys(json).length === 1 ? json[tag] : undefined;
}

function scalarFromJson(json: unknown): Scalar | undefined {
  if (json === null) return { tag: 'null-val' };
  if (typeof json === 'string') return { tag: 'string-val', val: json };
  if (typeof json === 'boolean') return { tag: 'boolean-val', val: json };
  if (json instanceof LosslessNumber) {
    if (!/^-?\d+$/.test(json.value)) return { tag: 'number-val', val: Number(json.value) };
    const val = BigInt(json.value);
    if (BigInt.asIntN(64, val) !== val)
      throw new Error(`${val} does not fit in 64 bits; write it as text, or with ".0"`);
    return { tag: 'integer-val', val };
  }
  const [datetime, blob] = [tagged(json, '$datetime'), tagged(json, '$blob')];
  if (typeof datetime === 'string') return { tag: 'datetime-val', val: datetime };
  if (typeof blob === 'string') return { tag: 'blob-val', val: bytesFromJson(blob, '$blob') };
  if (!isFields(json) || Object.keys(json).length !== 2) return undefined;
  const { latitude, longitude } = json;
  if (!(latitude instanceof LosslessNumber && longitude instanceof LosslessNumber)) return undefined;
  return {
    tag: 'geo-val',
    val: { latitude: numberOf(latitude, 'latitude'), longitude: numberOf(longitude, 'longitude') },
  };
}

export function bytesFromJson(json: unknown, name: string): Uint8Array {
  if (typeof json !== 'string' || /[^A-Za-z\d+/]/.test(json.replace(/={1,2}$/, '')))
    throw new Error(`${name} must be base64 text`);
  return new Uint8Array(Buffer.from(json, 'base64'));
}

export function metadataToJson(metadata: readonly (readonly [string, MetadataValue | MetadataItem])[]): Fields {
  return Object.fromEntries(metadata.map(([key, value]) => [key, valueToJson(value)]));
}

function valueToJson(value: MetadataValue | MetadataItem): unknown {
  switch (value.tag) {
    case 'null-val':
      return null;
    case 'number-val':
      return new LosslessNumber(Object.is(value.val, -0) ? '-0.0' : String(value.val).replace(/^-?\d+$/, '$&.0'));
    case 'datetime-val':
      return { $datetime: value.val };
    case 'blob-val':
      return { $blob: Buffer.from(value.val).toString('base64') };
    case 'array-val':
      return value.val.map(valueToJson);
    case 'object-val': {
      const fields = metadataToJson(value.val);
      return readsAsSomethingElse(fields) ? { $object: fields } : fields;
    }
    case 'json-val': {
      const json = parseJson(value.val);
      return readsAsSomethingElse(json) || stringifyJson(json) !== value.val ? { $json: value.val } : json;
    }
    default:
      return value.val;
  }
}

function readsAsSomethingElse(json: unknown): boolean {
  if (!isFields(json)) return !Array.isArray(json);
  const keys = Object.keys(json).sort();
  return keys.join() === 'latitude,longitude' || (keys.length === 1 && keys.join().startsWith('$'));
}
