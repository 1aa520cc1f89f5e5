import type { Setting } from '../config/settings.ts';
import { Failure } from '../errors/failure.ts';
import { invalid } from './errors.ts';

/** The same on every store. */
export const LIMITS = {
  'id-length': [512, 'bytes'],
  'namespace-length': [128, 'bytes'],
  'batch-size': [100_000, 'items'],
  hits: [10_000, 'records'],
  'page-size': [10_000, 'records'],
  queries: [1000, 'queries'],
  examples: [100, 'examples'],
  'filter-size': [1000, 'terms'],
  'filter-depth': [64, 'levels'],
  'filter-list': [10_000, 'values'],
  'regex-length': [1000, 'characters'],
  'json-depth': [32, 'levels'],
  'metadata-size': [1_048_576, 'characters'],
  'note-size': [16_384, 'bytes'],
  'named-vectors': [4, 'vectors'],
  'query-text': [100_000, 'characters'],
} as const;

export function checkLimit(name: keyof typeof LIMITS, amount: number): void {
  const [limit, unit] = LIMITS[name];
  if (amount > limit) throw tooLarge(name, amount, limit, unit);
}

export function checkPageSize(size: number): void {
  if (size === 0) throw invalid('the limit must be at least 1');
  checkLimit('page-size', size);
}

export function checkDimension(dimension: number): void {
  if (dimension < 1) throw invalid('the dimension must be at least 1');
}

export function tooLarge(name: string, amount: number, limit: number, unit: string): Failure {
  return new Failure('too-large', `the limit on ${name} is ${limit} ${unit}, and this has ${amount}`, { limit });
}

export const MAX_SCAN: Setting = {
  name: 'VECTOR_MAX_SCAN',
  description: 'How many records one call may read to do work that the store cannot.',
  default: '100000',
};
