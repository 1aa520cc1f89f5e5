import type { WitFunction, WitType } from '../../scripts/build/wit-types.ts';
import { isRecord, kindOf } from '../common/arguments.ts';
import { ComponentError } from './component-error.ts';

// jco's bindings take a plain object for an empty list, and pass over fields that they do not know. This refuses what
// they would misread, and nothing that they can use.

const HELPERS: Readonly<Record<string, string>> = {
  'list<tuple<string, metadata-value>>': 'toMetadata',
  'list<filter-term>': 'toFilter',
  'vector-data': 'dense',
};

function refuse(argument: string, type: WitType, expected: string, found: string): ComponentError {
  const advice = HELPERS[type.name] ? `; ${HELPERS[type.name]}() makes one` : '';
  return new ComponentError('invalid-params', `${argument} must be ${expected}, not ${found}${advice}`, argument);
}

function checkValue(type: WitType | undefined, value: unknown, argument: string): void {
  if (!type || type.name === '_') return;
  const wrong = (expected: string, found = kindOf(value)): ComponentError => refuse(argument, type, expected, found);
  if (type.kind === 'option') {
    if (value !== undefined && value !== null) checkValue(type.items[0], value, argument);
  } else if (type.kind === 'plain') {
    const isPlainObject = isRecord(value) && Object.getPrototypeOf(value) === Object.prototype;
    if (type.name === 'string' && typeof value !== 'string') throw wrong('a string');
    if (isPlainObject && /^(borrow<.*|[usf]\d+|bool)$/.test(type.name)) throw wrong(`a WIT ${type.name}`);
  } else if ('items' in type) {
    const isNumbers = /^list<[usf]\d+>$/.test(type.name);
    if (isNumbers ? isRecord(value) && !('length' in value) : !Array.isArray(value)) throw wrong(`a WIT ${type.name}`);
    if (isNumbers || !Array.isArray(value)) return;
    for (const [at, item] of value.entries())
      checkValue(type.items[type.kind === 'list' ? 0 : at], item, `${argument}[${at}]`);
  } else {
    const names = (): string => [...type.members.keys()].join(', ');
    if (type.kind === 'enum') {
      if (!type.members.has(String(value)))
        throw wrong(`one of ${names()}`, typeof value === 'string' ? JSON.stringify(value) : undefined);
    } else if (type.kind === 'variant') {
      const payload = isRecord(value) ? type.members.get(String(value.tag)) : undefined;
      if (!isRecord(value) || !payload) throw wrong(`{ tag, val }, whose tag is one of ${names()}`);
      checkValue(payload, value.val, `${argument}.val`);
    } else {
      if (!isRecord(value)) throw wrong(`a WIT ${type.name}`);
      const keys = Object.keys(value).filter((key) => value[key] !== undefined);
      if (keys.length > 0 && !keys.some((key) => type.members.has(key)))
        throw wrong(`an object with ${names()}`, `one with ${keys.join(', ')}`);
      for (const [key, member] of type.members) checkValue(member, value[key], `${argument}.${key}`);
    }
  }
}

export function checkArguments({ params }: WitFunction, args: readonly unknown[]): void {
  for (const [at, [param, type]] of params.entries()) checkValue(type, args[at], param);
}
