import { describe, expect, it } from 'vitest';
import { cutUnits } from '../../../shared/audio/cutting.ts';

function lengthsOfPieces(seconds, limit, quiet = []) {
  const units = seconds.map((length, offset) => ({
    offset,
    length: 1,
    seconds: length,
    level: () => (quiet.includes(offset) ? 0 : 9),
  }));
  return cutUnits(new Uint8Array(units.length), units, limit).map((piece) => piece.seconds);
}

describe('cutting between units', () => {
  it('cuts before the quietest unit near the limit', () => {
    expect(lengthsOfPieces(Array(15).fill(1), { seconds: 12, bytes: 99 }, [2, 9])).toEqual([9, 6]);
  });

  it('keeps to the limit in bytes', () => {
    expect(Math.max(...lengthsOfPieces(Array(15).fill(1), { seconds: 99, bytes: 4 }))).toBeLessThanOrEqual(4);
  });

  it('leaves a last unit that is past the limit as it is', () => {
    expect(lengthsOfPieces([1, 5], { seconds: 2, bytes: 99 })).toEqual([1, 5]);
  });
});
