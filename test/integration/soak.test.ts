import { describe, expect, it } from 'vitest';
import { dense, toFilter, toMetadata } from '../../sdk/vector/helpers.ts';
import * as deepgram from '../scenarios/stt-deepgram.ts';
import * as elevenlabs from '../scenarios/tts-elevenlabs.ts';
import * as pgvector from '../scenarios/vector-pgvector.ts';
import { tone } from '../stand-ins/tones.ts';
import { errorOf, fromBuild } from '../support/components.ts';
import { ttsTarget } from '../support/tts.ts';

const CALLS = Number(process.env.PATCHBAY_SOAK_CALLS ?? 20_000);
const MEGABYTE = 1 << 20;

/**
 * Runs rounds of about 100 calls. By half of them an instance has been through its 64 open streams twice, and its
 * handles must be level. Its memory rises until the engine begins to collect in earnest, and must be level in the last fifth.
 */
async function soak(name, component, round) {
  const rounds = CALLS / 100;
  const measure = async () => ({ memory: await component.memoryBytes(), handles: await component.highestHandle() });
  const samples = [];
  for (let index = 0; index < rounds; index++) {
    await round(index);
    samples.push(await measure());
  }
  const [half, late, last] = [0.5, 0.8, 1].map((share) => samples[Math.round(share * rounds) - 1]);
  const figures = [half, late, last].map(
    ({ memory, handles }) => `${Math.round(memory / MEGABYTE)} MB and handle ${handles}`,
  );
  process.stdout.write(`${name}, after 50, 80 and 100% of ${CALLS} calls: ${figures.join('; ')}\n`);
  expect(last.handles).toBeGreaterThan(0);
  expect(last.handles).toBeLessThanOrEqual(half.handles + 16);
  expect(last.memory).toBeLessThanOrEqual(Math.min(late.memory * 1.25, 192 * MEGABYTE));
}

async function repeat(times, call) {
  for (let index = 0; index < times; index++) await call(index);
}

describe('one instance, over many calls with errors and abandoned streams among them', () => {
  it('levels off in synthesis', async () => {
    const vendor = await elevenlabs.start();
    const tts = await fromBuild('tts-elevenlabs', vendor.env);
    const plain = (content) => ({ content, textType: 'plain' });
    await soak('tts-elevenlabs', tts, async () => {
      const voice = await tts.voices.getVoice(ttsTarget('tts-elevenlabs').voiceId);
      await tts.synthesis.synthesize(plain('Good morning.'), voice, undefined);
      await errorOf(tts.voices.getVoice('absent'));
      await repeat(2, async () => {
        const abandoned = await tts.streaming.createStream(voice, undefined);
        await abandoned.sendText(plain('This is started and never heard. And th'));
        await repeat(12, () => abandoned.getStatus());
        await abandoned.drop();
      });
      await repeat(45, () =>
        errorOf(tts.synthesis.synthesize({ content: '<speak>', textType: 'ssml' }, voice, undefined)),
      );
      await repeat(24, () => voice.getName());
      await voice.drop();
    });
  });

  it('levels off in transcription', async () => {
    const vendor = await deepgram.start();
    const stt = await fromBuild('stt-deepgram', vendor.env);
    const config = { format: 'pcm', sampleRate: 8000 };
    const [sound, silence] = [tone(0.04, 8000), new Uint8Array(640)];
    await soak('stt-deepgram', stt, async () => {
      await deepgram.ping(stt);
      await repeat(2, async () => {
        const abandoned = await stt.transcription.transcribeStream(config, undefined);
        await repeat(34, (index) => abandoned.sendAudio(index < 10 || index > 30 ? sound : silence));
        await abandoned.drop();
      });
      await repeat(29, () => errorOf(stt.transcription.transcribe(silence, { format: 'flac' }, undefined)));
    });
  });

  it('levels off in vector search', async () => {
    const store = await fromBuild('vector-pgvector', (await pgvector.start()).env);
    await store.collections.upsertCollection('soak', undefined, 64, 'euclidean');
    const vector = (seed) => dense(Array.from({ length: 64 }, (_, index) => Math.sin(seed + index)));
    await soak('vector-pgvector', store, async (round) => {
      await repeat(4, (index) =>
        store.vectors.upsertVector('soak', `id${index}`, vector(round), toMetadata({ tag: `t${round}` })),
      );
      await repeat(4, () =>
        store.search.searchVectors(
          'soak',
          { tag: 'vector', val: vector(1) },
          3,
          toFilter({ tag: { $regex: `^t${round}` } }),
        ),
      );
      await store.vectors.deleteVectors('soak', ['id0']);
      await errorOf(store.collections.getCollection('absent'));
      await repeat(45, () => errorOf(store.vectors.countVectors('soak', [{ tag: 'not' }])));
      await repeat(45, () => store.connection.getConnectionStatus());
    });
  });
});
