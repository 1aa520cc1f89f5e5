import { bytesOf } from '../bytes/bytes.ts';
import { fromBase64, toBase64 } from '../bytes/encoding.ts';

// JSON that also carries what JSON cannot. Such a value becomes an object with one key that starts with `$`, and
// ordinary keys that start with `$` gain another. Typed arrays are base64 of their little-endian bytes.

type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

const BINARY_TYPES = { $u8: Uint8Array, $u32: Uint32Array, $f32: Float32Array, $f64: Float64Array };
const BINARY_TAGS = Object.entries(BINARY_TYPES);

/** Keys are sorted and absent fields left out, so equal values give equal text. */
export function toJson(value: unknown, spell: (bytes: Uint8Array) => Json = (bytes) => toBase64(bytes)): Json {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (value === undefined) return { $none: 0 };
  if (typeof value === 'bigint') return { $int: String(value) };
  if (typeof value === 'number') {
    if (Object.is(value, -0)) return { $num: '-0' };
    return Number.isFinite(value) ? value : { $num: String(value) };
  }
  if (Array.isArray(value)) return value.map((item) => toJson(item, spell));
  if (ArrayBuffer.isView(value)) return binaryToJson(value, spell);
  // The bindings make their objects in another realm, so a plain one is known by the depth of its prototype chain.
  const prototype: unknown = typeof value === 'object' ? Object.getPrototypeOf(value) : value;
  if (prototype !== null && Object.getPrototypeOf(prototype) !== null) {
    throw new TypeError(`only plain data can be recorded, not ${Object.prototype.toString.call(value)}`);
  }
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  fields.sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(
    fields.map(([key, field]) => [key.startsWith('$') ? `$${key}` : key, toJson(field, spell)]),
  );
}

function binaryToJson(view: ArrayBufferView, spell: (bytes: Uint8Array) => Json): Json {
  const kind = Object.prototype.toString.call(view);
  const [tag] = BINARY_TAGS.find(([, type]) => kind === `[object ${type.name}]`) ?? [];
  if (!tag) throw new TypeError(`a ${kind} cannot be recorded`);
  return { [tag]: spell(bytesOf(view)) };
}

/** A reviver for `JSON.parse` would drop absent list items, so this walks the parsed value instead. */
export function fromJson(json: unknown): unknown {
  if (typeof json !== 'object' || json === null) return json;
  if (Array.isArray(json)) return json.map(fromJson);
  const fields = Object.entries(json);
  const [tag, spelled] = fields[0] ?? [];
  if (fields.length === 1 && tag && /^\$[^$]/.test(tag)) return fromTagged(tag, String(spelled));
  return Object.fromEntries(fields.map(([key, field]) => [key.replace(/^\$/, ''), fromJson(field)]));
}

function fromTagged(tag: string, spelled: string): unknown {
  if (tag === '$none') return undefined;
  if (tag === '$int') return BigInt(spelled);
  if (tag === '$num') return Number(spelled);
  const [, type] = BINARY_TAGS.find(([known]) => known === tag) ?? [];
  if (!type) throw new TypeError(`unknown tag ${tag}`);
  const bytes = fromBase64(spelled);
  return tag === '$u8' ? bytes : Reflect.construct(type, [bytes.slice().buffer]);
}
