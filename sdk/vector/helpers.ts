import type {
  FilterExpression,
  FilterOperator,
  Metadata,
  MetadataItem,
  MetadataValue,
  VectorData,
} from 'golem:vector/types@1.0.0';
import { instantOf } from '../../shared/vector/data/instant.ts';
import { jsonText, member, parseExact } from '../../shared/vector/data/json.ts';
import { kindOf } from '../common/arguments.ts';

// For apps: the interface's metadata and filters from ordinary objects, and back. Nothing here touches a host.

/** An object of exactly `latitude` and `longitude` is a place. Below the second level, only JSON is kept. */
export type Plain = null | boolean | number | bigint | string | Date | Uint8Array | readonly Plain[] | PlainObject;

export interface PlainObject {
  readonly [key: string]: Plain | undefined;
}

export function dense(values: ArrayLike<number>): VectorData {
  return { tag: 'dense', val: Float32Array.from(values) };
}

/** Keys whose value is `undefined` are left out. */
export function toMetadata(object: PlainObject): Metadata {
  return entriesOf(object).map(([key, value]) => [key, toValue(value)]);
}

export function toValue(value: Plain): MetadataValue {
  if (isList(value)) return { tag: 'array-val', val: value.map(toItem) };
  if (!isRecord(value)) return toScalar(value);
  return toPlace(value) ?? { tag: 'object-val', val: entriesOf(value).map(([key, item]) => [key, toItem(item)]) };
}

function toItem(value: Plain): MetadataItem {
  if (!isList(value) && !isRecord(value)) return toScalar(value);
  return (isRecord(value) ? toPlace(value) : undefined) ?? { tag: 'json-val', val: jsonText(toJson(value)) };
}

function toJson(value: Plain): unknown {
  if (isList(value)) return value.map(toJson);
  if (isRecord(value)) return Object.fromEntries(entriesOf(value).map(([key, item]) => [key, toJson(item)]));
  if (ArrayBuffer.isView(value)) return [...value];
  return typeof value === 'object' && value !== null ? isoText(value) : value;
}

function toScalar(value: Exclude<Plain, readonly Plain[] | PlainObject>): MetadataValue & MetadataItem {
  if (value === null) return { tag: 'null-val' };
  if (typeof value === 'string') return { tag: 'string-val', val: value };
  if (typeof value === 'boolean') return { tag: 'boolean-val', val: value };
  if (ArrayBuffer.isView(value)) return { tag: 'blob-val', val: new Uint8Array(value) };
  if (typeof value === 'object') return { tag: 'datetime-val', val: isoText(value) };
  if (typeof value === 'number' && !Number.isSafeInteger(value)) return { tag: 'number-val', val: value };
  if (BigInt.asIntN(64, BigInt(value)) !== BigInt(value)) throw new RangeError(`${value} does not fit in 64 bits`);
  return { tag: 'integer-val', val: BigInt(value) };
}

/** A caller without types may pass any object. */
function isoText(date: Date): string {
  if (typeof date.toISOString === 'function') return date.toISOString();
  throw new TypeError(`metadata holds JSON values, bigints, Dates and Uint8Arrays, not ${kindOf(date)}`);
}

function toPlace({ latitude, longitude, ...rest }: PlainObject): (MetadataValue & MetadataItem) | undefined {
  const isPlace = typeof latitude === 'number' && typeof longitude === 'number' && Object.keys(rest).length === 0;
  return isPlace ? { tag: 'geo-val', val: { latitude, longitude } } : undefined;
}

function isList(value: unknown): value is readonly Plain[] {
  return Array.isArray(value);
}

function isRecord(value: unknown): value is PlainObject {
  return Object.prototype.toString.call(value) === '[object Object]';
}

function entriesOf(object: PlainObject): [string, Plain][] {
  if (!isRecord(object)) throw new TypeError(`metadata must be an object, not ${kindOf(object)}`);
  return Object.entries(object).flatMap(([key, value]) => (value === undefined ? [] : [[key, value]]));
}

/** An integer is a `number` where that is exact, and otherwise a `bigint`. */
export function fromMetadata(metadata: readonly (readonly [string, MetadataValue | MetadataItem])[] = []): PlainObject {
  return Object.fromEntries(metadata.map(([key, value]) => [key, fromValue(value)]));
}

export function fromValue(value: MetadataValue | MetadataItem): Plain {
  switch (value.tag) {
    case 'null-val':
      return null;
    case 'integer-val':
      return Number.isSafeInteger(Number(value.val)) ? Number(value.val) : value.val;
    case 'datetime-val':
      return new Date(Number((instantOf(value.val) ?? 0n) / 1_000_000n));
    case 'blob-val':
      return new Uint8Array(value.val);
    case 'geo-val':
      return { ...value.val };
    case 'json-val':
      return parseExact(value.val);
    case 'array-val':
      return value.val.map(fromValue);
    case 'object-val':
      return fromMetadata(value.val);
    default:
      return value.val;
  }
}

const OPERATORS: Readonly<Record<string, FilterOperator>> = {
  $eq: 'eq',
  $ne: 'ne',
  $gt: 'gt',
  $gte: 'gte',
  $lt: 'lt',
  $lte: 'lte',
  $in: 'in',
  $nin: 'nin',
  $contains: 'contains',
  $notContains: 'not-contains',
  $regex: 'regex',
  $geoWithin: 'geo-within',
  $geoBbox: 'geo-bbox',
};

/**
 * All entries must hold: `{ genre: 'news', year: { $gte: 2022 }, $or: [{ draft: false }, { $not: { owner: null } }] }`.
 * An `undefined` value is refused, since dropping its condition would widen a delete.
 */
export function toFilter(where: PlainObject): FilterExpression {
  if (!isRecord(where)) throw new TypeError(`a filter must be an object, not ${kindOf(where)}`);
  return and(...Object.entries(where).map(([key, value]) => toClause(key, defined(key, value))));
}

function defined(key: string, value: Plain | undefined): Plain {
  if (value === undefined) throw new TypeError(`the filter has no value for ${key}`);
  return value;
}

function toClause(key: string, value: Plain): FilterExpression {
  if (key === '$not' && isRecord(value)) return not(toFilter(value));
  if ((key === '$and' || key === '$or') && isList(value) && value.every(isRecord)) {
    return (key === '$and' ? and : or)(...value.map(toFilter));
  }
  if (key.startsWith('$')) throw new TypeError(`expected $and or $or with a list, or $not with an object, at ${key}`);
  if (!isRecord(value) || toPlace(value)) return condition(key, 'eq', value);
  if (Object.keys(value).length === 0) throw new TypeError(`the filter has no operator for ${key}`);
  return and(
    ...Object.entries(value).map(([name, operand]) => {
      const operator = member(OPERATORS, name);
      if (!operator) throw new TypeError(`${name} is not one of ${Object.keys(OPERATORS).join(', ')}`);
      return condition(key, operator, defined(key, operand));
    }),
  );
}

export function condition(field: string, operator: FilterOperator, value: Plain): FilterExpression {
  return [{ tag: 'condition', val: { field, operator, value: toValue(value) } }];
}

export function and(...operands: readonly FilterExpression[]): FilterExpression {
  return operands.length === 1 ? operands.flat() : [{ tag: 'and', val: operands.length }, ...operands.flat()];
}

export function or(...operands: readonly FilterExpression[]): FilterExpression {
  return operands.length === 1 ? operands.flat() : [{ tag: 'or', val: operands.length }, ...operands.flat()];
}

export function not(operand: FilterExpression): FilterExpression {
  return [{ tag: 'not' }, ...operand];
}
