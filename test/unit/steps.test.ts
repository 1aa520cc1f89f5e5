import { describe, expect, it } from 'vitest';
import { Pipeline } from '../../shared/durability/pipeline.ts';
import { Failure } from '../../shared/errors/failure.ts';
import { passThroughJournal } from '../../shared/host/pass-through-journal.ts';
import { testInstance } from '../support/test-instance.ts';

const STEP = { name: 'a::b', kind: 'read', args: {} };

function gatedPipeline(count) {
  const pipeline = new Pipeline(testInstance({ TTS_PROVIDER_CONCURRENCY: '2' }).durable);
  const started = [];
  for (let index = 0; index < count; index++) {
    pipeline.add(
      STEP,
      ({ signal }) =>
        new Promise((resolve, reject) => {
          started.push({ resolve, reject, signal });
          signal.addEventListener('abort', reject);
        }),
    );
  }
  return { pipeline, started };
}

describe('a durable step', () => {
  it('turns any exception into a failure with no secret in it', async () => {
    const work = ({ secrets }) => {
      secrets.add('hunter2');
      throw new TypeError('hunter2 is not a function');
    };
    const { durable, lines } = testInstance();
    await expect(durable(STEP, work)).rejects.toMatchObject({
      kind: 'internal',
      message: 'unexpected error: [hidden] is not a function',
    });
    expect(lines).toEqual([expect.stringContaining('ERROR test: a::b failed')]);
  });

  it('may overlap another where there is no journal', async () => {
    const { durable } = testInstance();
    expect(await Promise.all([durable(STEP, async () => 1), durable(STEP, async () => 2)])).toEqual([1, 2]);
  });

  it('cannot run inside another where there is one', async () => {
    const { durable } = testInstance({}, { journal: { ...passThroughJournal, durable: true } });
    await expect(durable(STEP, () => durable(STEP, () => 1))).rejects.toThrow('was still running');
    expect(await durable(STEP, () => 1)).toBe(1);
  });
});

describe('a pipeline', () => {
  it('keeps to the concurrency setting, and gives results in order', async () => {
    const { pipeline, started } = gatedPipeline(3);
    await pipeline.advance();
    started[1].resolve('b');
    expect(await pipeline.poll(0)).toBeUndefined();
    expect(started).toHaveLength(2);
    started[0].resolve('a');
    expect([await pipeline.take(), await pipeline.take()]).toEqual(['a', 'b']);
    expect(started).toHaveLength(3);
  });

  it('cancels the rest at the first failure', async () => {
    const { pipeline, started } = gatedPipeline(3);
    await pipeline.advance();
    started[0].reject(new Failure('no-credit', 'empty'));
    await expect(pipeline.takeAll()).rejects.toMatchObject({ kind: 'no-credit' });
    expect(started.map(({ signal }) => signal.aborted)).toEqual([false, true]);
  });
});
