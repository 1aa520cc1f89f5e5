import fc from 'fast-check';
import { expect, it } from 'vitest';
import { jsonDepth } from '../../shared/text/json-depth.ts';

const depthOf = (json) => (typeof json === 'object' && json ? 1 + Math.max(0, ...Object.values(json).map(depthOf)) : 0);

it('finds how deeply JSON nests, whatever brackets, quotes and backslashes its strings hold', () => {
  const values = fc.jsonValue({ stringUnit: fc.constantFrom('[', ']', '{', '}', '"', '\\', 'a'), depthSize: 'large' });
  fc.assert(
    fc.property(values, (json) => void expect(jsonDepth(JSON.stringify(json))).toBe(depthOf(json))),
    { seed: 10, numRuns: 2000 },
  );
});

it('ends on text that is cut short', () => {
  expect(['[[["a', '[{"a\\', ''].map(jsonDepth)).toEqual([3, 2, 0]);
});
