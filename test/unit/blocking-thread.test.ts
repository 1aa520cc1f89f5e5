import { expect, it } from 'vitest';
import { blockingThread } from '../support/golem/blocking-thread.js';

const THREAD = `
  import { setTimeout as sleep } from 'node:timers/promises';
  import { workerData } from 'node:worker_threads';
  import { answerWith } from '${new URL('../support/golem/blocking-thread.js', import.meta.url)}';

  answerWith({
    async wakeFirst(value) {
      while (Atomics.notify(workerData.answers, 0) === 0) await sleep(1);
      await sleep(20);
      return value;
    },
    refuse: (error) => Promise.reject(error),
  });
`;

const start = () => blockingThread(new URL(`data:text/javascript,${encodeURIComponent(THREAD)}`));

it('gives each question its own answer, though it is woken before there is one', () => {
  const ask = start();
  expect(['a', 'b', 'c'].map((value) => ask('wakeFirst', value))).toEqual(['a', 'b', 'c']);
});

it('throws what a command throws, and goes on answering', () => {
  const ask = start();
  expect(() => ask('refuse', new Error('no'))).toThrow('no');
  expect(ask('wakeFirst', 'next')).toBe('next');
});
