import type { FilterExpression, Metadata, MetadataItem, MetadataValue } from 'golem:vector/types@1.0.0';
import * as v from 'valibot';
import { bytes, double, flag, listOf, name, oneOf, u32 } from '../common/arguments.ts';

// The interface's own values, as `toMetadata`, `toFilter` and `store.typed` give them. Parsing copies them.

const integer = v.custom<bigint>(
  (value) => typeof value === 'bigint' && BigInt.asIntN(64, value) === value,
  'a bigint of 64 bits',
);
const copiedBytes = v.pipe(
  bytes,
  v.transform((value) => new Uint8Array(value)),
);

function tagged<const Tag extends string, Value extends v.GenericSchema>(
  tag: Tag,
  val: Value,
): v.ObjectSchema<{ tag: v.LiteralSchema<Tag, undefined>; val: Value }, 'given'> {
  return v.object({ tag: v.literal(tag), val }, 'given');
}

const SCALARS = [
  tagged('string-val', name),
  tagged('number-val', double),
  tagged('integer-val', integer),
  tagged('boolean-val', flag),
  tagged('datetime-val', name),
  tagged('blob-val', copiedBytes),
  tagged('geo-val', v.object({ latitude: double, longitude: double }, 'a place')),
  v.object({ tag: v.literal('null-val') }),
] as const;

function entriesOf<Value>(value: v.GenericSchema<unknown, Value>): v.GenericSchema<unknown, [string, Value][]> {
  return listOf(v.tuple([name, value], 'a key and a typed value, as toMetadata gives them'));
}

const A_CASE = 'a case of metadata-value';
const item: v.GenericSchema<unknown, MetadataItem> = v.variant('tag', [...SCALARS, tagged('json-val', name)], A_CASE);
export const typedValue: v.GenericSchema<unknown, MetadataValue> = v.variant(
  'tag',
  [...SCALARS, tagged('array-val', listOf(item)), tagged('object-val', entriesOf(item))],
  A_CASE,
);

export const typedMetadata: v.GenericSchema<unknown, Metadata> = entriesOf(typedValue);

const operator = oneOf([
  'eq',
  'ne',
  'gt',
  'gte',
  'lt',
  'lte',
  'in',
  'nin',
  'contains',
  'not-contains',
  'regex',
  'geo-within',
  'geo-bbox',
]);

export const typedFilter: v.GenericSchema<unknown, FilterExpression> = listOf(
  v.variant(
    'tag',
    [
      tagged('condition', v.object({ field: name, operator, value: typedValue }, 'a condition')),
      tagged('and', u32),
      tagged('or', u32),
      v.object({ tag: v.literal('not') }),
    ],
    'a term of a filter, as toFilter gives them; to join plain filters, use $and or $or',
  ),
);
