import { it } from 'vitest';
import { toFilter } from '../../sdk/vector/helpers.ts';
import { fromBuild } from '../support/components.ts';
import { serve } from '../support/server.ts';
import { plain, prose, setUpTts } from '../support/tts.ts';
import { near, noise, range, record } from '../support/vector/values.ts';
import { inTurns, report, timed } from './support/report.ts';

// Whether time and memory grow in line with the input. Each function sets up an instance for a size, and returns the work.

const WORK = {
  async 'Checking and splitting text: 15,000 characters'(scale) {
    const { tts, voice } = await setUpTts('tts-deepgram', { load: fromBuild });
    const input = plain(prose(15_000 * scale));
    return [tts, () => tts.synthesis.validateInput(input, voice)];
  },
  async 'Transcribing PCM: 2 MB'(scale) {
    const server = await serve(() => ({ json: { metadata: {}, results: { channels: [] } } }));
    const stt = await fromBuild('stt-deepgram', { STT_PROVIDER_ENDPOINT: server.url, DEEPGRAM_API_KEY: 'unused' });
    const audio = new Uint8Array(2_000_000 * scale).fill(7);
    return [stt, () => stt.transcription.transcribe(audio, { format: 'pcm', sampleRate: 16_000 }, undefined)];
  },
  async 'Upsert and filtered search in memory: 500 × 128 floats'(scale) {
    const store = await fromBuild('vector-memory', {});
    await store.collections.upsertCollection('c', undefined, 128, 'cosine');
    const random = noise();
    const records = range(500 * scale).map((n) => record(String(n), random(128), { n }));
    async function work() {
      await store.vectors.upsertVectors('c', records);
      await store.search.searchVectors('c', near(random(128)), 10, toFilter({ n: { $gte: 100 } }));
    }
    return [store, work];
  },
};

it.each(Object.keys(WORK))('%s', async (name) => {
  const [[small, usual], [large, tenfold]] = [await WORK[name](1), await WORK[name](10)];
  const [short, long] = await inTurns([timed(usual), timed(tenfold)], 3);
  const [less, more] = [await small.memoryBytes(), await large.memoryBytes()];
  const ratio = long.median / short.median;
  report({
    work: `${name}, then ten times that`,
    measured: `${ratio.toFixed(1)} × the time; ${Math.round(less / 1e6)} and ${Math.round(more / 1e6)} MB`,
    target: 'At most 15 ×',
    met: ratio <= 15 && more <= 15 * less,
  });
});
