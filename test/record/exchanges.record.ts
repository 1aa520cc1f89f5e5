import { describe, expect, it } from 'vitest';
import { fromSources } from '../support/components.ts';
import { outline, recorder } from '../support/fixtures/exchanges.ts';
import { fixturePath, writeFixture } from '../support/fixtures/files.ts';
import { httpComponents, secretsIn } from '../support/scenarios.ts';

// Refreshes fixtures/<component>/. With PATCHBAY_RECORD_FROM_ENV=1 the settings in your environment are used, so the
// requests go to whatever endpoint they name, and are paid for.

const fromEnv = process.env.PATCHBAY_RECORD_FROM_ENV === '1';

/** The variables that the component reads, and the names of the secret ones among them. */
async function settingsOf(name, everything) {
  const set = (await fromSources(name, {})).provider.describe().settings.filter((setting) => everything[setting.name]);
  const env = Object.fromEntries(set.map((setting) => [setting.name, everything[setting.name]]));
  return { env, secrets: set.filter(({ secret }) => secret).map((setting) => setting.name) };
}

describe.each(await httpComponents())('$name', ({ name, start, scenarios }) => {
  it.each(Object.keys(scenarios))('%s', async (scenario) => {
    const { env, secrets } = await settingsOf(name, fromEnv ? process.env : (await start()).env);
    const { overrides, recording, clean } = recorder(env, secrets);
    const seen = await scenarios[scenario](await fromSources(name, env, { overrides }));
    expect(secretsIn(env, secrets).filter((secret) => JSON.stringify(recording).includes(secret))).toEqual([]);

    const hosts = [...new Set(recording.exchanges.map(({ request }) => new URL(request.url).hostname))];
    const source = fromEnv
      ? `Recorded from ${hosts.join(', ')}.`
      : 'Recorded from our model-written stand-in, not from the vendor.';
    writeFixture(fixturePath(name, scenario), { source, ...recording, seen: outline(seen, clean) });
  });
});
