import { expect, it } from 'vitest';
import { built, fromFile } from '../support/components.ts';
import { plain, startBackend, ttsTarget } from '../support/tts.ts';
import { record } from '../support/vector/values.ts';
import { createFilms, startStore } from './support/films.ts';
import { ENGINES, inTurns, printRow, timed, verdict } from './support/report.ts';

// Both builds run in the Golem test host, under jco. Each function sets up its vendor, and says how to call an instance.

const SMALL_CALLS = {
  async 'vector-qdrant'() {
    const { env } = await startStore('qdrant');
    async function prepare(store) {
      await createFilms(store, 'qdrant', 8);
      await store.vectors.upsertVectors('films', [record('1', [1, 2, 3, 4, 5, 6, 7, 8], { title: 'A film' })]);
      return async () => expect((await store.vectors.getVector('films', '1')).id).toBe('1');
    }
    return { work: 'Get one record', env, prepare };
  },
  async 'tts-deepgram'() {
    const { env } = await startBackend('tts-deepgram');
    async function prepare({ voices, synthesis }) {
      const voice = await voices.getVoice(ttsTarget('tts-deepgram').voiceId);
      return async () => expect((await synthesis.synthesize(plain('Hi'), voice)).audioData.length).toBeGreaterThan(0);
    }
    return { work: 'Speak one word', env, prepare };
  },
};

it.each(Object.keys(SMALL_CALLS))('%s', async (name) => {
  const { work, env, prepare } = await SMALL_CALLS[name]();
  const cells = [];
  for (const engine of ENGINES) {
    const calls = [];
    for (const host of ['wasi', 'golem-1.2']) {
      calls.push(timed(await prepare(await fromFile(await built(name, host, engine), env, { golem: {}, engine }))));
    }
    const [portable, durable] = await inTurns(calls, 400);
    const added = durable.median - portable.median;
    cells.push(`${durable.text} against ${portable.text}, ${added.toFixed(2)} ms added: ${verdict(added <= 1)}`);
  }
  printRow(`${work}, ${name}, durable against portable`, '1 ms added', ...cells);
});
