import * as v from 'valibot';
import { badArgument, CALL_FIELDS, flag, isRecord, mustBe, u32 } from '../common/arguments.ts';

const { optional } = v;

/** A field that is checked as it is converted. */
export const later = optional(v.unknown());

export const FILTER_FIELDS = { ...CALL_FIELDS, filter: later };
export const INCLUDE_FIELDS = { includeVectors: optional(flag), includeMetadata: optional(flag) };
export const DEFAULT_LIMIT = 10;
export const HIT_FIELDS = { ...FILTER_FIELDS, ...INCLUDE_FIELDS, limit: optional(u32, DEFAULT_LIMIT) };

export function parametersIn(given: unknown, argument: string): [string, string][] | undefined {
  if (given === undefined) return undefined;
  if (!isRecord(given)) throw mustBe(argument, 'an object', given);
  return Object.entries(given).flatMap(([key, value]): [string, string][] => {
    if (value === undefined) return [];
    if (['string', 'number', 'boolean'].includes(typeof value))
      return [[key.toWellFormed(), String(value).toWellFormed()]];
    throw mustBe(`${argument}.${key}`, 'a string, a number, true or false', value);
  });
}

/** For fields that exclude one another. */
export function exactlyOne(choices: Readonly<Record<string, unknown>>, argument: string): void {
  if (Object.values(choices).filter((value) => value !== undefined).length === 1) return;
  throw badArgument(argument, `must have exactly one of ${Object.keys(choices).join(', ')}`);
}
