import { describe, expect, it } from 'vitest';
import { builtProbe } from '../probe/build.ts';
import { fromFile } from '../support/components.ts';
import { serve } from '../support/server.ts';

async function start(golem = {}, server = undefined) {
  return fromFile(await builtProbe('golem-1.2'), { TTS_PROVIDER_ENDPOINT: server?.url }, { golem });
}

async function echoLog() {
  const worker = await start();
  await worker.probe.echo(Uint8Array.of(1), { tag: 'dense', val: Float32Array.of(2) }, [3n]);
  return (await worker.golem('report')).log;
}

describe('the Golem test host', () => {
  it('records a clock read outside a region, and replays its value', async () => {
    const worker = await start();
    await worker.probe.readClockOutside();
    await worker.golem('restart');
    expect((await worker.golem('report')).strays).toEqual(Array(2).fill('wasi:clocks/wall-clock.now'));
  });

  it('fails the replay of a component that reads the clock outside a region only when live', async () => {
    const worker = await start();
    await worker.probe.readClockOnceOutside();
    await worker.probe.readClockOnceOutside();
    await expect(worker.golem('restart')).rejects.toThrow('the log holds call wasi:clocks/wall-clock.now');
  });

  it('sees no host call from the engine while it collects garbage', async () => {
    const worker = await start();
    expect(await worker.probe.allocate(500_000)).toBe(500_000);
    expect((await worker.golem('report')).log.map(({ kind }) => kind)).toEqual(['invoked', 'completed']);
  });
});

describe('a durable component', () => {
  it('writes one readable, compact entry, and replays it exactly', async () => {
    const bytes = Uint8Array.from({ length: 300_000 }, (_, index) => index);
    const floats = { tag: 'dense', val: Float32Array.of(0.1, -0, Number.NaN, 1e-45) };
    const { log } = await start().then(async (worker) => {
      await worker.probe.echo(bytes, floats, [-(2n ** 63n)]);
      return worker.golem('report');
    });
    const steps = log.filter(({ kind }) => kind === 'step');
    expect(steps).toMatchObject([
      {
        name: 'probe::echo',
        request: 'bytes: <300000 bytes>, floats: dense(<4 numbers>), big: [-9223372036854775808]',
      },
    ]);
    expect(steps[0].response.length).toBeLessThanOrEqual(1.4 * bytes.length + 1024);

    const recovered = await start({ log: log.slice(0, -1) });
    await recovered.golem('restart');
    expect((await recovered.golem('report')).log.at(-1).outcome.ok).toEqual([bytes, floats, [-(2n ** 63n)]]);
  });

  it.each([
    [
      'other arguments',
      (call) => ({ ...call, args: call.args.with(0, Uint8Array.of(9)) }),
      'recorded with other arguments',
    ],
    ['another operation', (call) => ({ ...call, name: 'globals', args: [] }), 'the journal holds probe::echo'],
  ])('traps when a replay meets %s', async (_, change, reason) => {
    const [invoked, ...rest] = await echoLog();
    const worker = await start({ log: [{ ...invoked, call: change(invoked.call) }, ...rest] });
    await expect(worker.golem('restart')).rejects.toThrow(reason);
  });

  it('creates once, wherever it crashes', async () => {
    for (let point = 1, crashed = true; crashed; point++) {
      const made = [];
      const server = await serve(({ path }) => {
        const [, action, key] = path.split('/');
        if (action === 'create') made.push(key);
        return { body: made.includes(key) ? 'made' : '' };
      });
      const worker = await start({ crashAt: [point] }, server);
      expect(await worker.probe.create()).toBe('made');
      expect(made).toHaveLength(1);
      crashed = (await worker.golem('report')).crashes.length > 0;
    }
  });

  it('repeats only the steps that were in flight', async () => {
    const paths = Array.from({ length: 12 }, (_, index) => `/${index}`);
    const server = await serve(({ path }) => ({ body: path }));
    const whole = await start({}, server);
    await whole.probe.getEach(paths);
    const { log, strays } = await whole.golem('report');
    expect(strays).toEqual([]);

    const ninth = log.findIndex(({ request }) => request === 'path: "/8"');
    const recovered = await start({ log: log.slice(0, ninth) }, server);
    await recovered.golem('restart');
    const report = await recovered.golem('report');
    expect(report.sent).toEqual(['GET /8', 'GET /9', 'GET /10', 'GET /11']);
    expect(report.log.at(-1).outcome.ok).toEqual(paths);
  });

  it('does not repeat a cut-off write when the app has switched idempotence off', async () => {
    const server = await serve(() => ({ body: '' }));
    const worker = await start({ idempotent: false, crashAt: [12] }, server);
    await expect(worker.probe.getAll(['/pay'])).rejects.toThrow('not idempotent');
    expect((await worker.golem('report')).sent).toEqual(['GET /pay']);
  });
});
