import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { built } from '../support/components.ts';
import { play } from '../support/crash-suite.ts';
import { describeLive } from '../support/live.ts';
import { ServerGone, startGolem } from '../support/real-golem/server.ts';
import { startWorker } from '../support/real-golem/worker.ts';
import { everyComponent } from '../support/scenarios.ts';

const components = await everyComponent();
const MOST_KILLS = 3;

describeLive('recovery on a real Golem 1.2', ['GOLEM_BIN'], () => {
  let golem;
  beforeAll(async () => {
    golem = await startGolem(process.env.GOLEM_BIN);
  });
  afterAll(() => golem?.close());

  describe.each(components)('$name', ({ name, start, startForRealHosts = start, scenarios }) => {
    let component;
    beforeAll(async () => {
      component = await golem.upload(await built(name, 'golem-1.2'));
    });

    async function run(scenario, around) {
      const backend = await startForRealHosts();
      const worker = await startWorker(golem, component, backend.env, (send, recovered) =>
        around(send, backend, recovered),
      );
      const seen = await scenarios[scenario](worker);
      return { worker, seen };
    }

    describe.each(Object.keys(scenarios))('%s', (scenario) => {
      let callCount = 0;
      let expected;

      it('gives what the test host gives, in named entries', async () => {
        const simulated = await play(name, scenario);
        expected = simulated.seen;
        const { seen, worker } = await run(scenario, (send) => {
          callCount++;
          return send();
        });
        expect(seen).toEqual(expected);
        const logged = (await worker.oplog()).filter(({ type }) => type === 'ImportedFunctionInvoked');
        const steps = simulated.log.filter(({ kind }) => kind === 'step');
        expect(logged.map(({ functionName }) => functionName)).toEqual(
          expect.arrayContaining(steps.map((step) => step.name)),
        );
      });

      it('carries on when the server is killed between calls, and replays with no request', async () => {
        const every = Math.ceil(callCount / MOST_KILLS);
        let calls = 0;
        const { seen, worker } = await run(scenario, async (send) => {
          if (++calls % every === 0 && calls <= callCount) await golem.killAndRestart();
          return send();
        });
        expect(seen).toEqual(expected);
        const hostCalls = async () =>
          (await worker.oplog()).filter(({ type }) => type === 'ImportedFunctionInvoked').length;
        const before = await hostCalls();
        await golem.killAndRestart();
        expect(await worker.provider.describe()).toMatchObject({ name, durable: true });
        // Golem logs every request that is really made, inside a region too.
        expect(await hostCalls()).toBe(before);
      });

      it('carries on when the server is killed during calls', async () => {
        let cutOff = 0;
        const { seen, worker } = await run(scenario, async (send, { requests }, recovered) => {
          const before = requests.length;
          let settled = false;
          const first = send()
            .catch((thrown) => thrown)
            .finally(() => {
              settled = true;
            });
          // The moment that the backend has a request, and so has been paid.
          while (!settled && (requests.length === before || cutOff === MOST_KILLS)) await sleep(1);
          if (!settled) await golem.killAndRestart();
          if ((await first) instanceof ServerGone) cutOff++;
          await recovered();
          return send();
        });
        expect(seen).toEqual(expected);
        await golem.killAndRestart();
        const types = (await worker.oplog()).map(({ type }) => type);
        const count = (wanted) => types.filter((type) => type === wanted).length;
        expect(count('ExportedFunctionInvoked'), 'each invocation was logged once').toBe(
          count('ExportedFunctionCompleted'),
        );
        expect(await worker.provider.describe()).toMatchObject({ name });
        process.stderr.write(`${name}, ${scenario}: ${cutOff} calls were cut off.\n`);
      });
    });
  });
});
