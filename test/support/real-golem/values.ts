// Between jco's JavaScript values and the JSON of Golem 1.2's REST API, led by the types in Golem's own metadata.

export const camel = (name) => name.replace(/-(\w)/g, (_, letter) => letter.toUpperCase());

const TYPED_LISTS = { U8: Uint8Array, U32: Uint32Array, F32: Float32Array };
// JavaScript would round a 64-bit integer on its way through JSON, so it travels as marked text.
const BIG = '\u0000int:';

export function stringify(json) {
  return JSON.stringify(json).replace(/"\\u0000int:(-?\d+)"/g, '$1');
}

export function parse(text) {
  return JSON.parse(
    text.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.e+-]*/g, (token) => (/^-?\d{16,}$/.test(token) ? `"${token}"` : token)),
  );
}

export function toGolem(typ, value) {
  switch (typ?.type) {
    case undefined:
      return null;
    case 'Option':
      return value === undefined ? null : toGolem(typ.inner, value);
    case 'List':
      return Array.from(value, (item) => toGolem(typ.inner, item));
    case 'Tuple':
      return typ.items.map((item, index) => toGolem(item, value[index]));
    case 'Record':
      return Object.fromEntries(typ.fields.map((field) => [field.name, toGolem(field.typ, value[camel(field.name)])]));
    case 'Variant':
      return { [value.tag]: toGolem(typ.cases.find(({ name }) => name === value.tag).typ, value.val) };
    case 'Flags':
      return typ.names.filter((name) => value[camel(name)]);
    case 'Handle':
      return value.$handle;
    default:
      return typeof value === 'bigint' ? BIG + value : value;
  }
}

/** `methodsOf(resourceId)` names a handle's methods. */
export function fromGolem(typ, json, methodsOf) {
  const inner = (innerType, value) => fromGolem(innerType, value, methodsOf);
  switch (typ?.type) {
    case undefined:
      return undefined;
    case 'Option':
      return json === null ? undefined : inner(typ.inner, json);
    case 'List':
      return TYPED_LISTS[typ.inner.type]?.from(json) ?? json.map((item) => inner(typ.inner, item));
    case 'Tuple':
      return typ.items.map((item, index) => inner(item, json[index]));
    case 'Record':
      return Object.fromEntries(typ.fields.map((field) => [camel(field.name), inner(field.typ, json[field.name])]));
    case 'Variant': {
      const [[tag, value]] = Object.entries(json);
      const payload = typ.cases.find(({ name }) => name === tag).typ;
      return payload ? { tag, val: inner(payload, value) } : { tag };
    }
    case 'Handle':
      return { $handle: json, methods: methodsOf(typ.resource_id) };
    case 'U64':
    case 'S64':
      return BigInt(json);
    case 'F32':
    case 'F64':
      return Number(json);
    default:
      return json;
  }
}
