import type { DistanceMetric, SparseVector } from 'golem:vector/types@1.0.0';
import { normOf } from '../../bytes/floats.ts';
import { entriesOf, isFloats, isSparse, type Part } from './vectors.ts';

export function scoreOf(metric: DistanceMetric, distance: number): number {
  if (metric === 'dot-product') return 0 - distance;
  return metric === 'cosine' || metric === 'jaccard' ? 1 - distance : 1 / (1 + distance);
}

/** The distance at which a hit has this score. */
export function distanceAt(metric: DistanceMetric, score: number): number {
  if (metric === 'dot-product') return 0 - score;
  if (metric === 'cosine' || metric === 'jaccard') return 1 - score;
  return score > 0 ? 1 / score - 1 : Number.POSITIVE_INFINITY;
}

/** A record that lacks the vector is infinitely far away. */
export function distanceBetween(metric: DistanceMetric, a: Part, b: Part | undefined): number {
  if (isFloats(a) && isFloats(b)) return floatDistance(metric, a, b);
  if (isSparse(a) && isSparse(b)) return floatDistance(metric, ...aligned(a, b));
  if (b && 'bits' in a && 'bits' in b) return bitDistance(metric, a.bits, b.bits);
  return Number.POSITIVE_INFINITY;
}

function floatDistance(metric: DistanceMetric, a: Float32Array, b: Float32Array): number {
  const { length } = a;
  let sum = 0;
  if (metric === 'manhattan') {
    for (let at = 0; at < length; at++) sum += Math.abs((a[at] ?? 0) - (b[at] ?? 0));
    return sum;
  }
  if (metric === 'euclidean') {
    for (let at = 0; at < length; at++) {
      const gap = (a[at] ?? 0) - (b[at] ?? 0);
      sum += gap * gap;
    }
    return Math.sqrt(sum);
  }
  for (let at = 0; at < length; at++) sum += (a[at] ?? 0) * (b[at] ?? 0);
  return metric === 'cosine' ? 1 - sum / (cachedNorm(a) * cachedNorm(b) || 1) : 0 - sum;
}

const norms = new WeakMap<Float32Array, number>();

function cachedNorm(values: Float32Array): number {
  const norm = norms.get(values) ?? normOf(values);
  norms.set(values, norm);
  return norm;
}

function aligned(a: SparseVector, b: SparseVector): [Float32Array, Float32Array] {
  const indices = [...new Set([...a.indices, ...b.indices])];
  const spread = (sparse: SparseVector): Float32Array => {
    const values = new Map(entriesOf(sparse));
    return Float32Array.from(indices, (index) => values.get(index) ?? 0);
  };
  return [spread(a), spread(b)];
}

const ONES = Uint8Array.from({ length: 256 }, (_, byte) => byte.toString(2).replaceAll('0', '').length);

function bitDistance(metric: DistanceMetric, a: Uint8Array, b: Uint8Array): number {
  const ones = (combine: (x: number, y: number) => number): number =>
    a.reduce((sum, byte, at) => sum + (ONES[combine(byte, b[at] ?? 0)] ?? 0), 0);
  return metric === 'hamming' ? ones((x, y) => x ^ y) : 1 - ones((x, y) => x & y) / (ones((x, y) => x | y) || 1);
}
