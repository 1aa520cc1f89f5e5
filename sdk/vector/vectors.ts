import type * as Wit from 'golem:vector/types@1.0.0';
import * as v from 'valibot';
import { check, classOf, fields, isRecord, listOf, mustBe, name, record, u8, u32 } from '../common/arguments.ts';
import type { SparseVector, Vector } from './types.ts';

// Vectors are copied both ways, since the store in memory keeps what it is given.

const KINDS = 'an array of numbers, or an object with one of half, sparse, binary, named and hybrid';
const sparseFields = fields({ indices: v.unknown(), values: v.unknown(), dimensions: u32 });
const binaryFields = fields({ bytes: v.unknown(), dimensions: u32 });
const hybridFields = fields({ dense: v.unknown(), sparse: v.unknown() });

function isTypedNumbers(value: unknown): value is ArrayLike<number> {
  return ArrayBuffer.isView(value) && !/^(Big|DataView)/.test(classOf(value));
}

export function toFloats(values: unknown, argument: string): Float32Array {
  if (isTypedNumbers(values)) return new Float32Array(values);
  if (!Array.isArray(values)) throw mustBe(argument, 'an array of numbers', values);
  const floats = new Float32Array(values.length);
  for (let at = 0; at < floats.length; at++) {
    const value: unknown = values[at];
    if (typeof value !== 'number') throw mustBe(`${argument}[${at}]`, 'a number', value);
    floats[at] = value;
  }
  return floats;
}

function toWholeNumbers(values: unknown, each: typeof u32, argument: string): number[] {
  return check(listOf(each), isTypedNumbers(values) ? Array.from(values) : values, argument);
}

function toSparse(given: unknown, argument: string): Wit.SparseVector {
  const { indices, values, dimensions } = check(sparseFields, given, argument);
  return {
    indices: Uint32Array.from(toWholeNumbers(indices, u32, `${argument}.indices`)),
    values: toFloats(values, `${argument}.values`),
    totalDimensions: dimensions,
  };
}

export function toVectorData(vector: unknown, argument: string): Wit.VectorData {
  if (Array.isArray(vector) || isTypedNumbers(vector)) return { tag: 'dense', val: toFloats(vector, argument) };
  const [only, another] = isRecord(vector) ? Object.entries(vector) : [];
  const [kind, body] = (!another && only) || [];
  const inner = `${argument}.${kind}`;
  switch (kind) {
    case 'half': {
      const data = toFloats(body, inner);
      return { tag: kind, val: { data, dimensions: data.length } };
    }
    case 'sparse':
      return { tag: kind, val: toSparse(body, inner) };
    case 'binary': {
      const { bytes, dimensions } = check(binaryFields, body, inner);
      return { tag: kind, val: { data: Uint8Array.from(toWholeNumbers(bytes, u8, `${inner}.bytes`)), dimensions } };
    }
    case 'named': {
      const entries = Object.entries(check(record, body, inner));
      return {
        tag: kind,
        val: entries.map(([key, values]) => [check(name, key, inner), toFloats(values, `${inner}.${key}`)]),
      };
    }
    case 'hybrid': {
      const { dense, sparse } = check(hybridFields, body, inner);
      return { tag: kind, val: [toFloats(dense, `${inner}.dense`), toSparse(sparse, `${inner}.sparse`)] };
    }
    default:
      throw mustBe(argument, KINDS, vector);
  }
}

/** `Array.from` goes through an iterator, and takes several times as long. */
function numbers(values: ArrayLike<number>): number[] {
  const list = new Array<number>(values.length);
  for (let at = 0; at < values.length; at++) list[at] = values[at] ?? 0;
  return list;
}

function fromSparse({ indices, values, totalDimensions }: Wit.SparseVector): SparseVector {
  return { indices: numbers(indices), values: numbers(values), dimensions: totalDimensions };
}

/** The interface gives an empty dense vector for one that was left out. */
export function fromVectorData({ tag, val }: Wit.VectorData): Vector | undefined {
  switch (tag) {
    case 'dense':
      return val.length > 0 ? numbers(val) : undefined;
    case 'half':
      return { half: numbers(val.data) };
    case 'sparse':
      return { sparse: fromSparse(val) };
    case 'binary':
      return { binary: { bytes: numbers(val.data), dimensions: val.dimensions } };
    case 'named':
      return { named: Object.fromEntries(val.map(([key, values]) => [key, numbers(values)])) };
    case 'hybrid':
      return { hybrid: { dense: numbers(val[0]), sparse: fromSparse(val[1]) } };
  }
}
