import { describe, expect, it } from 'vitest';
import { fromMetadata, toFilter, toMetadata } from '../../../sdk/vector/helpers.ts';

describe('the metadata and filter helpers', () => {
  it('choose a variant for each kind of value, and bring it back', () => {
    const object = {
      text: 'a',
      whole: 3,
      big: 2n ** 60n,
      part: 1.5,
      yes: true,
      none: null,
      when: new Date('2024-01-05T01:02:03.004Z'),
      bytes: Uint8Array.of(1),
      where: { latitude: 1, longitude: 2 },
      list: [1, [2n ** 60n]],
      nested: { a: { b: [null] } },
    };
    const metadata = toMetadata({ ...object, absent: undefined });
    expect(metadata.map(([, { tag }]) => tag.replace('-val', '')).join(' ')).toBe(
      'string integer integer number boolean null datetime blob geo array object',
    );
    expect(fromMetadata(metadata)).toEqual(object);
  });

  it('write a filter in prefix order', () => {
    const terms = toFilter({ a: 1, $or: [{ b: { $gt: 1, $lte: 5 } }, { $not: { c: { $in: ['x'] } } }] });
    const spelled = terms.map(({ tag, val }) =>
      tag === 'condition' ? `${val.field} ${val.operator}` : `${tag}${val ?? ''}`,
    );
    expect(spelled).toEqual(['and2', 'a eq', 'or2', 'and2', 'b gt', 'b lte', 'not', 'c in']);
  });

  it.each([{ a: undefined }, { a: { $gt: undefined } }, { a: {} }, { a: { b: 1 } }, { $or: {} }])(
    'refuse %o, which would select too much',
    (where) => {
      expect(() => toFilter(where)).toThrow(TypeError);
    },
  );

  it('say what they were given in place of plain values', () => {
    expect(() => toMetadata(new Map([['a', 1]]))).toThrow('metadata must be an object, not a Map');
    expect(() => toMetadata({ a: { b: [new Set()] } })).toThrow(/metadata holds .*, not a Set$/);
    expect(() => toFilter(new Map([['a', 1]]))).toThrow('a filter must be an object, not a Map');
  });
});
