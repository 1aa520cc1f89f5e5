import { describe, expect, it } from 'vitest';
import { fromSources } from '../support/components.ts';
import { outline, player } from '../support/fixtures/exchanges.ts';
import { fixturePath, readFixture } from '../support/fixtures/files.ts';
import { httpComponents } from '../support/scenarios.ts';

describe.each(await httpComponents())('$name, with no backend but its recordings', ({ name, scenarios }) => {
  it.each(Object.keys(scenarios))('asks and answers as recorded: %s', async (scenario) => {
    const fixture = readFixture(fixturePath(name, scenario));
    const { env, overrides, unexpected } = player(fixture);
    const seen = await scenarios[scenario](await fromSources(name, env, { overrides })).catch((thrown) => ({ thrown }));
    expect(unexpected).toEqual([]);
    expect(outline(seen)).toEqual(fixture.seen);
  });
});
