import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { ENTRY_FORMAT } from '../../shared/durability/entry.ts';
import { play } from '../support/crash-suite.ts';
import { fixturePath, writeFixture } from '../support/fixtures/files.ts';
import { everyComponent } from '../support/scenarios.ts';

// Adds the journals that are missing. One that exists stands for what users have stored, and is never written again.

function withoutRegions(log) {
  let inRegion = false;
  return log.filter(({ kind, level }) => {
    if (kind === 'level') inRegion = level === 'persist-nothing';
    return kind !== 'level' && !inRegion;
  });
}

describe.each(await everyComponent())('$name', ({ name, scenarios }) => {
  it.each(Object.keys(scenarios))('has a journal of %s', async (scenario) => {
    const path = fixturePath('journals', `format-${ENTRY_FORMAT}`, name, scenario);
    if (!existsSync(path)) {
      const { log } = await play(name, scenario);
      const source = 'Written on our Golem test host. The regions, which a replay passes over, are left out.';
      writeFixture(path, { source, component: name, log: withoutRegions(log) });
    }
    expect(existsSync(path)).toBe(true);
  });
});
