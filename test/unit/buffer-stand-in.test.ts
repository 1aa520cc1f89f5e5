import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Buffer as StandIn } from '../../shared/host/node-modules/buffer.ts';

const text = fc.string({ unit: 'binary' });
const position = fc.option(fc.integer({ min: -3, max: 60 }), { nil: undefined });

describe("the Buffer that `pg` gets, beside Node's", () => {
  it('reads the same text from any range of a slice', () => {
    const reading = (type, given, start, end) =>
      type.from(`before${given}after`).slice(6, -5).toString('utf-8', start, end);
    fc.assert(
      fc.property(text, position, position, (...args) => {
        expect(reading(StandIn, ...args)).toBe(reading(Buffer, ...args));
      }),
    );
  });

  it('writes the same bytes, and no part of a character that does not fit', () => {
    function writing(type, given, offset, rest) {
      const whole = type.alloc(20);
      return [type.byteLength(given), whole.slice(2, 18).write(given, offset, ...rest), [...whole]];
    }
    const rest = fc.constantFrom([], ['utf-8']);
    fc.assert(
      fc.property(text, fc.nat(16), rest, (...args) => {
        expect(writing(StandIn, ...args)).toEqual(writing(Buffer, ...args));
      }),
    );
  });

  it('leaves a length or another encoding to the package', () => {
    const buffer = StandIn.alloc(5);
    expect([buffer.write('abc', 0, 2), buffer.write('cde', 2, 1, 'utf8'), buffer.write('2122', 3, 'hex')]).toEqual([
      2, 1, 2,
    ]);
    expect([buffer.toString(), buffer.toString('hex', 3)]).toEqual(['abc!"', '2122']);
  });
});
