import type { FilterExpression, Metadata } from 'golem:vector/types@1.0.0';
import { messageOf } from '../../shared/errors/failure.ts';
import { badArgument, check, classOf, isRecord, mustBe, WHOLE_CHARACTERS } from '../common/arguments.ts';
import type { Decoder } from './backend.ts';
import { fromMetadata, fromValue, type Plain, type PlainObject, toFilter, toMetadata } from './helpers.ts';
import { typedFilter, typedMetadata, typedValue } from './typed-values.ts';
import type { PlainValues, TypedValues } from './types.ts';

/** Past any provider's own limit, and short of the stack's. An object that holds itself ends here. */
const DEEPEST = 200;

/** Refuses what would be stored as something else, such as a `Map`, a function or a `Float32Array`. */
function assertPlain(value: unknown, argument: string, depth: number): asserts value is Plain {
  if (depth > DEEPEST) throw badArgument(`${argument.slice(0, 60)}…`, 'is nested too deeply, or holds itself');
  if (value === null || typeof value === 'boolean' || typeof value === 'bigint') return;
  if (typeof value === 'string') {
    if (!value.isWellFormed()) throw badArgument(argument, `must be ${WHOLE_CHARACTERS}`);
  } else if (typeof value === 'number') {
    if (!Number.isFinite(value)) throw mustBe(argument, 'a finite number', value);
  } else if (Array.isArray(value)) {
    for (let at = 0; at < value.length; at++) assertPlain(value[at], `${argument}[${at}]`, depth + 1);
  } else if (isRecord(value)) {
    assertPlainObject(value, argument, depth);
  } else if (classOf(value) === 'Date') {
    if (Number.isNaN(Number(value))) throw badArgument(argument, 'is an invalid Date');
  } else if (classOf(value) !== 'Uint8Array') {
    throw mustBe(argument, 'a JSON value, a bigint, a Date or a Uint8Array', value);
  }
}

function assertPlainObject(value: unknown, argument: string, depth = 0): asserts value is PlainObject {
  if (!isRecord(value)) throw mustBe(argument, 'an object', value);
  if (hidesItsData(value)) throw badArgument(argument, 'is an object that does not show its data; convert it first');
  for (const [key, item] of Object.entries(value)) {
    if (!key.isWellFormed()) throw badArgument(`each key of ${argument}`, `must be ${WHOLE_CHARACTERS}`);
    if (item !== undefined) assertPlain(item, `${argument}.${key}`, depth + 1);
  }
}

/** Such as a decimal or an id of some library's class. Its own fields are not its value, if it has any. */
function hidesItsData(value: Readonly<Record<string, unknown>>): boolean {
  const isInstance = Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype) !== null;
  return isInstance && (typeof value.toJSON === 'function' || Object.keys(value).length === 0);
}

function converted<Result>(given: unknown, argument: string, convert: (plain: PlainObject) => Result): Result {
  assertPlainObject(given, argument);
  try {
    return convert(given);
  } catch (thrown) {
    throw badArgument(argument, `cannot be used: ${messageOf(thrown)}`, thrown);
  }
}

export function metadataIn(given: unknown, argument: string): Metadata | undefined {
  if (given === undefined) return undefined;
  return Array.isArray(given) ? check(typedMetadata, given, argument) : converted(given, argument, toMetadata);
}

export function filterIn(given: unknown): FilterExpression | undefined {
  if (given === undefined) return undefined;
  const argument = 'options.filter';
  return Array.isArray(given) ? check(typedFilter, given, argument) : converted(given, argument, toFilter);
}

/** Whether a filter matches every record whatever its conditions say, as an `$and` of nothing does. */
export function holdsAlways(filter: FilterExpression): boolean {
  // Operands follow their operator. `undefined` stands for what depends on the record.
  const operands: (boolean | undefined)[] = [];
  for (const node of [...filter].reverse()) {
    if (node.tag === 'and' || node.tag === 'or') {
      const [own, deciding] = [operands.splice(operands.length - node.val), node.tag === 'or'];
      operands.push(own.includes(deciding) ? deciding : own.includes(undefined) ? undefined : !deciding);
    } else {
      const operand = node.tag === 'not' ? operands.pop() : undefined;
      operands.push(operand === undefined ? undefined : !operand);
    }
  }
  return operands[0] === true;
}

export const PLAIN: Decoder<PlainValues> = { metadata: fromMetadata, value: fromValue };

export const TYPED: Decoder<TypedValues> = {
  metadata: (metadata = []) => check(typedMetadata, metadata, 'metadata'),
  value: (value) => check(typedValue, value, 'value'),
};
