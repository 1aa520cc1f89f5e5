import { describe, expect, it } from 'vitest';
import { dense, fromValue, toFilter } from '../../../../sdk/vector/helpers.ts';
import { errorOf } from '../../components.ts';
import { idsOf, naming, near, range, record } from '../values.ts';

const byId = (val) => ({ tag: 'vector-id', val });
const at = (x) => ({ tag: 'vector-data', val: dense([x, 1]) });
const ranking = (hits) => hits.map(({ id, distance }) => [id, Number(distance.toFixed(3))]);

export function extendedTests(subject) {
  const line = () =>
    subject.collection({
      records: range(60).map((x) =>
        record(`p${x}`, [x, 1], { tens: Math.floor(x / 10), tags: x % 25 ? [] : ['round', 'x'] }),
      ),
    });

  describe('extended search', () => {
    it('recommends by each strategy, leaving out the examples', async () => {
      const { searchExtended } = await line();
      const recommend = async (...args) =>
        ranking(await searchExtended.recommendVectors(args[0], args[1], 2, undefined, undefined, args[2]));
      expect(await recommend([byId('p10'), at(10.5)])).toEqual([
        ['p11', 0.75],
        ['p9', 1.25],
      ]);
      expect(await recommend([byId('p10')], [at(4.75)], 'average-vector')).toEqual([
        ['p15', 0.25],
        ['p16', 0.75],
      ]);
      expect((await recommend([byId('p10')], [at(4.75)], 'centroid')).map(([id]) => id)).toEqual(['p5', 'p6']);
      expect(await recommend([at(10.25), at(40.5)], [], 'best-score')).toEqual([
        ['p10', 0.25],
        ['p40', 0.5],
      ]);
      // p11 is nearer to the positive example than p9 is, but it sits on the negative one.
      expect(await recommend([at(10.25)], [at(11)], 'best-score')).toEqual([
        ['p10', 0.25],
        ['p9', 1.25],
      ]);
      expect(await errorOf(searchExtended.recommendVectors([], undefined, 2))).toEqual(
        naming('invalid-params', 'positive'),
      );
    });

    it('discovers records on the positive side of the pairs', async () => {
      const { searchExtended } = await line();
      const hits = await searchExtended.discoverVectors([{ positive: byId('p30'), negative: at(31.25) }], 3);
      expect(ranking(hits)).toEqual([
        ['p29', 1],
        ['p31', 1.75],
        ['p28', 2],
      ]);
    });

    it('fills groups in the order of their best hits', async () => {
      const { searchExtended } = await line();
      const groups = async (...args) =>
        (await searchExtended.searchGroups(near([0, 1]), ...args)).map((group) => [
          fromValue(group.groupValue),
          group.groupCount,
          idsOf(group.results),
        ]);
      expect(await groups('tens', 2, 3, toFilter({ tens: { $ne: 1 } }))).toEqual([
        [0, 2, ['p0', 'p1']],
        [2, 2, ['p20', 'p21']],
        [3, 2, ['p30', 'p31']],
      ]);
      expect(await groups('tags', 4, 1)).toEqual([['round', 3, ['p0', 'p25', 'p50']]]);
      expect(await groups('absent', 1, 1)).toEqual([]);
    });
  });

  describe('analytics', () => {
    it('counts the values of a field', async () => {
      const abouts = [{ c: 'x' }, { c: 'y' }, { c: ['y', 'y', 2] }, { c: null }, {}];
      const { analytics } = await subject.collection({
        records: abouts.map((about, n) => record(`r${n}`, [n, 1], { n: n / 2, ...about })),
      });
      const stats = await analytics.getFieldStats('c');
      expect(stats).toMatchObject({
        fieldName: 'c',
        valueCount: 3n,
        uniqueValues: 3n,
        nullCount: 2n,
        dataType: 'mixed',
      });
      expect(stats.sampleValues.map(fromValue)).toEqual(['y', 2, 'x']);
      expect((await analytics.getFieldStats('n')).dataType).toBe('number');
      expect((await analytics.getFieldDistribution('c', 2)).map(([value, count]) => [fromValue(value), count])).toEqual(
        [
          ['y', 2n],
          [2, 1n],
        ],
      );
      expect(await analytics.getFieldDistribution('c', 2, 'elsewhere')).toEqual([]);
    });
  });
}
