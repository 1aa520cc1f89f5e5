import { inspect } from 'node:util';
import { describe, expect, it } from 'vitest';
import { built, errorOf, fromFile } from '../support/components.ts';
import { faultProxy } from '../support/fault-proxy.ts';
import { everyComponent, httpComponents, secretsIn } from '../support/scenarios.ts';

async function atDebugLevel(name, env, directories) {
  const level = { [`${name.split('-')[0].toUpperCase()}_PROVIDER_LOG_LEVEL`]: 'debug', ...env };
  return fromFile(await built(name, 'golem-1.2'), level, { directories, golem: {} });
}

/** Our log lines, our entries, and whatever the caller got back. */
async function everythingSaid(component) {
  await component.provider.describe();
  const { log } = await component.golem('report');
  const ours = log.filter(({ kind }) => kind === 'step' || kind === 'completed');
  return (await component.stderr()) + inspect(ours, { depth: null, maxArrayLength: null, maxStringLength: null });
}

describe.each((await everyComponent()).filter(({ secrets }) => secrets.length > 0))(
  '$name',
  ({ name, start, scenarios, secrets }) => {
    it.each(Object.keys(scenarios))('shows no credential in the course of %s', async (scenario) => {
      const { env, directories } = await start();
      const component = await atDebugLevel(name, env, directories);
      await scenarios[scenario](component);
      const said = await everythingSaid(component);
      const planted = secretsIn(env, secrets);
      expect(planted).not.toEqual([]);
      expect(planted.filter((secret) => said.includes(secret))).toEqual([]);
    });
  },
);

describe.each(await httpComponents())('$name', ({ name, start, ping, secrets }) => {
  it('shows no credential that a server repeats in its error', async () => {
    const proxy = await faultProxy((await start()).env);
    const component = await atDebugLevel(name, proxy.env);
    await ping(component);
    const planted = secretsIn(proxy.env, secrets).filter((secret) => !/^[\w+/]{64}$/.test(secret));
    for (const status of [200, 400, 401]) {
      proxy.fault = ({ headers }) => {
        const tokens = /^(?:Bearer|Token) (.+)/.exec(headers.authorization ?? '')?.slice(1) ?? [];
        planted.push(...tokens);
        return { status, body: `refused: ${[...new Set(planted)].join(' ')}` };
      };
      await errorOf(ping(component));
    }
    const said = await everythingSaid(component);
    expect(said).toContain('[hidden]');
    expect(planted.filter((secret) => said.includes(secret))).toEqual([]);
  });

  it('sends nothing when a credential has a line break in it', async () => {
    const proxy = await faultProxy((await start()).env);
    proxy.fault = ({ headers }) => ({ status: 'x-extra' in headers ? 200 : 401 });
    const broken = Object.fromEntries(secrets.map((variable) => [variable, 'marker-3f9a\r\nX-Extra: 1']));
    const component = await atDebugLevel(name, { ...proxy.env, ...broken });
    expect((await errorOf(ping(component))).val).toMatch(new RegExp(secrets.join('|')));
    expect([proxy.faulted, await everythingSaid(component)]).toEqual([[], expect.not.stringContaining('marker-3f9a')]);
  });
});
