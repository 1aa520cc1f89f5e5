import { createDurable } from '../../shared/durability/durable.ts';
import { nodeHost } from '../../shared/host/node/node-host.ts';
import { createInstance, createStepContext } from '../../shared/runtime/step-context.ts';

/** The shared layer on Node, with no component around it. Sleeps are listed, and with `instant` are not waited for. */
export function testInstance(env = {}, { instant, ...overrides } = {}) {
  const lines = [];
  const sleeps = [];
  const real = nodeHost();
  function sleep(ms, signal) {
    sleeps.push(ms);
    return real.clock.sleep(instant ? 0 : ms, signal);
  }
  const host = nodeHost({
    environment: () => env,
    log: (line) => lines.push(line),
    clock: { ...real.clock, sleep },
    ...overrides,
  });
  const instance = createInstance('test', 'TTS', host);
  return { lines, sleeps, live: () => createStepContext(instance), durable: createDurable(instance) };
}
