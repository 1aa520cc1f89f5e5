import { describe, expect, it } from 'vitest';
import { built, fromFile } from './components.ts';

/** Plays a scenario on the Golem test host, against a backend of its own. */
export async function play(name, scenario, { host = 'golem-1.2', ...golem } = {}) {
  const { start, scenarios, outsideRegions = {} } = await import(`../scenarios/${name}.ts`);
  const backend = await start();
  const component = await fromFile(await built(name, host), backend.env, { directories: backend.directories, golem });
  try {
    const seen = await scenarios[scenario](component);
    await backend.check?.();
    const { sent } = await component.golem('report');
    await component.golem('restart');
    const report = await component.golem('report');
    expect(report.sent, 'replaying a finished log sends nothing').toEqual(sent);
    expect([...new Set(report.strays)], 'recorded host calls outside any region').toEqual(
      outsideRegions[scenario] ?? [],
    );
    return { seen, ...report };
  } finally {
    await component.close();
    await backend.close();
  }
}

/** Every component joins with one line, given its file in `test/scenarios`. */
export async function crashSuite(name) {
  const { scenarios, paid, inFlight = 0 } = await import(`../scenarios/${name}.ts`);
  const countPaid = (requests) => requests.filter((request) => paid.test(request)).length;

  describe.each(Object.keys(scenarios))(`${name}: %s`, (scenario) => {
    let calmRun;
    const calm = () => (calmRun ??= play(name, scenario));

    async function expectUnnoticed(options) {
      const expected = await calm();
      const { seen, sent, crashes } = await play(name, scenario, options);
      const where = JSON.stringify(options);
      expect(seen, where).toEqual(expected.seen);
      const uncommitted = crashes.reduce((sum, requests) => sum + countPaid(requests) + inFlight, 0);
      expect(countPaid(sent), `paid requests, ${where}`).toBeLessThanOrEqual(countPaid(expected.sent) + uncommitted);
      return crashes.length;
    }

    it('survives a crash at every entry', async () => {
      const stretches = (await calm()).log.filter(({ kind }) => ['invoked', 'step', 'completed'].includes(kind)).length;
      // The first run crashes at the first entry of every step, the next at the second, until none is that long.
      // A caller who polls makes more steps after each crash, hence the bound.
      let crashes = 0;
      for (let point = 1, count = 1; count > 0; point++) {
        count = await expectUnnoticed({ crashInEach: point, mostCrashes: 3 * stretches });
        crashes += count;
      }
      expect(crashes).toBeGreaterThan(2 * stretches);
    });

    it('survives crashes in a row, each before the last was made good', async () => {
      // Lives that grow longer one point at a time, so that every step is cut off many times before it gets through.
      const crashAt = Array.from({ length: 40 }, (_, index) => 2 + Math.floor(index / 2));
      expect(await expectUnnoticed({ crashAt })).toBeGreaterThanOrEqual(2);
    });

    it('replays after heavy allocation between calls', async () => {
      const { points } = await calm();
      expect(await expectUnnoticed({ churn: 200, crashAt: [Math.floor(points / 2)] })).toBe(1);
    });
  });
}
