import type { Metadata } from 'golem:vector/types@1.0.0';
import { coarseInstant, instantOf } from '../data/instant.ts';
import { isList, isObject, type Json, type JsonObject } from '../data/json.ts';
import type { Value } from '../data/metadata.ts';
import { elementsOf, type Path } from './fields.ts';
import type { Comparison } from './parse.ts';

// Numbers stored beside a record, for ranges that a store cannot test on the field itself: some element is above a
// value exactly when the largest is. Their keys are stored data.

export type Bounds = Record<string, number>;

export function boundKey(of: 'time' | 'number', op: Comparison, path: Path): string {
  return `${of}-${op.startsWith('g') ? 'max' : 'min'}:${path.join('.')}`;
}

function bound(bounds: Bounds, of: 'time' | 'number', path: Path, numbers: readonly number[]): void {
  // No filter can name a key that holds a dot.
  if (numbers.length === 0 || path.some((key) => key.includes('.'))) return;
  bounds[boundKey(of, 'lt', path)] = numbers.reduce((a, b) => Math.min(a, b));
  bounds[boundKey(of, 'gt', path)] = numbers.reduce((a, b) => Math.max(a, b));
}

/** The earliest and latest datetime of each field. */
export function timeBounds(metadata: Metadata): Bounds {
  const bounds: Bounds = {};
  function visit(value: Value, path: Path): void {
    if (value.tag === 'object-val') for (const [key, item] of value.val) visit(item, [...path, key]);
    if (value.tag !== 'datetime-val' && value.tag !== 'array-val') return;
    const instants = elementsOf(value).flatMap((item) => (item.tag === 'datetime-val' && instantOf(item.val)) ?? []);
    bound(bounds, 'time', path, instants.filter((instant) => instant !== false).map(coarseInstant));
  }
  for (const [key, value] of metadata) visit(value, [key]);
  return bounds;
}

function isNumeric(json: Json | undefined): boolean {
  return typeof json === 'number' || typeof json === 'bigint';
}

/** The least and greatest number of each field. */
export function numberBounds(fields: JsonObject): Bounds {
  const bounds: Bounds = {};
  function visit(json: Json | undefined, path: Path): void {
    if (isObject(json)) for (const key of Object.keys(json)) visit(json[key], path.concat(key));
    else if (isList(json)) bound(bounds, 'number', path, json.filter(isNumeric).map(Number));
    else if (isNumeric(json)) bound(bounds, 'number', path, [Number(json)]);
  }
  visit(fields, []);
  return bounds;
}
