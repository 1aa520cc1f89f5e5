import { f16round } from '@petamoriken/float16';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { floatList, roundToHalf } from '../../shared/bytes/floats.ts';

const RUNS = { seed: 3, numRuns: Number(process.env.PATCHBAY_FUZZ_RUNS ?? 2000) };
const readBack = (values) => Float32Array.from(JSON.parse(`[${floatList(values)}]`));

describe('a list of floats', () => {
  it('is JSON that reads back as the same 32 bits', () => {
    const floats = fc.float32Array({ minLength: 32, maxLength: 64, noNaN: true, noDefaultInfinity: true });
    const check = (values) => void expect(readBack(values)).toEqual(values.map((value) => value + 0));
    fc.assert(fc.property(floats, check), RUNS);
  });

  it('does so on both sides of each power of ten', () => {
    for (let power = -12; power <= 10; power++) {
      const [bits] = new Uint32Array(Float32Array.of(10 ** power).buffer);
      const values = new Float32Array(Uint32Array.from({ length: 64 }, (_, at) => bits + at - 32).buffer);
      expect(readBack(values)).toEqual(values);
    }
  });

  it('spends nine digits on a value', () => {
    expect(floatList(new Float32Array(32).fill(-0.012_345_678_9)).split(',')[0]).toBe('-0.0123456791');
  });
});

it('rounds to half precision as an independent library does', () => {
  fc.assert(
    fc.property(
      fc.double({ min: -70_000, max: 70_000, noNaN: true }),
      (x) => void expect(roundToHalf(x)).toBe(f16round(x)),
    ),
    RUNS,
  );
});
