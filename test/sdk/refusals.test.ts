import { describe, expect, it } from 'vitest';
import { startDeepgramListen } from '../stand-ins/deepgram-listen.ts';
import { closedAfterTest } from '../support/cleanup.ts';
import { clientOf } from '../support/library/index.ts';
import { serve } from '../support/server.ts';
import { WAV } from '../support/stt.ts';
import { startBackend, TTS_TARGETS } from '../support/tts.ts';
import { STAND_INS } from '../support/vector/stores.ts';

// Values of the right type that break a rule. Each row has the argument, the error's code, and the call.

const films = (store) => store.collection('films');
const NOT_A_NUMBER = [1, Number.NaN];
const NOT_A_LIST = { year: { $in: 2021 } };

const ON_EVERY_PROVIDER = {
  'tts-elevenlabs': [
    ['text', 'invalid-text', (tts) => tts.speak(' ')],
    ['text', 'invalid-text', (tts) => tts.timingMarks('')],
    ['text', 'invalid-text', (tts) => tts.previewVoice('Rachel', '')],
    ['text', 'invalid-text', (tts) => tts.speakLongForm('', 'book.mp3')],
    ['options.speed', 'invalid-configuration', (tts) => tts.speak('Hi', { speed: 99 })],
    ['options.pitch', 'invalid-configuration', (tts) => tts.openStream({ pitch: Number.NaN })],
    ['options.style', 'invalid-configuration', (tts) => tts.updateVoice('Rachel', { style: 2 })],
    ['options.channels', 'invalid-configuration', (tts) => tts.speak('Hi', { channels: 3 })],
    ['options.sampleRate', 'invalid-configuration', (tts) => tts.speakAll(['Hi'], { sampleRate: 44 })],
    ['options.language', 'unsupported-language', (tts) => tts.speak('Hi', { language: 'en US' })],
    ['options.language', 'unsupported-language', (tts) => tts.listVoices({ language: '?' })],
    [
      'texts[0].language',
      'unsupported-language',
      (tts) => tts.speakAll([{ text: 'Hi', language: '?' }], { language: 'en' }),
    ],
    ['options.seconds', 'invalid-configuration', (tts) => tts.soundEffect('Rain', { seconds: 600 })],
    ['options.styleInfluence', 'invalid-configuration', (tts) => tts.soundEffect('Rain', { styleInfluence: 2 })],
    ['description', 'invalid-text', (tts) => tts.soundEffect('')],
  ],
  'stt-deepgram': [
    ['audio', 'invalid-audio', (stt) => stt.transcribe(new Uint8Array())],
    ['audio', 'invalid-audio', (stt) => stt.transcribe(Buffer.from('<html>Not found</html>'))],
    ['options.language', 'unsupported-language', (stt) => stt.transcribe(WAV, { language: 'en US' })],
    ['options.phrases', 'transcription-failed', (stt) => stt.transcribe(WAV, { phrases: ['a'.repeat(999)] })],
    ['phrases', 'transcription-failed', (stt) => stt.createVocabulary('terms', ['a'.repeat(999)])],
  ],
  'vector-qdrant': [
    ['name', 'invalid-params', (store) => store.createCollection('', { dimension: 2 })],
    ['name', 'invalid-params', (store) => films(store).hasNamespace('a'.repeat(200))],
    ['options.dimension', 'invalid-params', (store) => store.createCollection('films', { dimension: 0 })],
    ['record.id', 'invalid-params', (store) => films(store).upsert({ id: '', text: 'Sand' })],
    ['record.vector', 'invalid-vector', (store) => films(store).upsert({ id: 'a', vector: NOT_A_NUMBER })],
    ['options.metadata', 'invalid-params', (store) => films(store).update('a', { metadata: { _patchbay: 1 } })],
    ['ids[1]', 'invalid-params', (store) => films(store).get(['a', ''])],
    ['options.ids[0]', 'invalid-params', (store) => films(store).delete({ ids: [''] })],
    ['options.vector', 'invalid-vector', (store) => films(store).search({ vector: NOT_A_NUMBER })],
    ['queries[0].vector', 'invalid-vector', (store) => films(store).searchMany([{ vector: NOT_A_NUMBER }])],
    ['options.limit', 'invalid-params', (store) => films(store).search({ text: 'Sand', limit: 20_000 })],
    [
      'options.groupSize',
      'invalid-params',
      (store) => films(store).searchGroups({ id: 'a', groupBy: 'year', groupSize: 2000 }),
    ],
    [
      'options.metadata',
      'invalid-params',
      (store) => store.createCollection('films', { dimension: 2, metadata: { _patchbay: 1 } }),
    ],
    ['options.filter', 'invalid-params', (store) => films(store).count({ filter: [{ tag: 'not' }] })],
    ['options.filter', 'invalid-params', (store) => films(store).count({ filter: { _patchbay: 1 } })],
    [
      'options.filter',
      'invalid-params',
      (store) => films(store).count({ filter: { id: { $in: Array(20_000).fill(1) } } }),
    ],
    [
      'options.filter',
      'invalid-params',
      (store) => films(store).count({ filter: { title: { $regex: 'a'.repeat(2000) } } }),
    ],
    ['options.pageSize', 'invalid-params', (store) => films(store).listPage({ pageSize: 0 })],
    ['options.filter', 'invalid-params', (store) => films(store).search({ id: 'a', filter: NOT_A_LIST })],
    ['options.filter', 'invalid-params', (store) => films(store).count({ filter: { title: { $regex: '(' } } })],
    ['options.filter', 'invalid-params', (store) => films(store).listPage({ filter: NOT_A_LIST })],
    ['options.filter', 'invalid-params', (store) => films(store).delete({ filter: NOT_A_LIST })],
  ],
};

describe.each(Object.keys(ON_EVERY_PROVIDER))('%s', (name) => {
  it.each(ON_EVERY_PROVIDER[name])('names %s in its %s, and sends nothing (%#)', async (argument, code, call) => {
    const server = await serve(() => ({ status: 500 }));
    const env = Object.fromEntries(['TTS', 'STT', 'VECTOR'].map((scope) => [`${scope}_PROVIDER_ENDPOINT`, server.url]));
    const keys = { ELEVENLABS_API_KEY: 'key', DEEPGRAM_API_KEY: 'key', VECTOR_EMBEDDING_ENDPOINT: server.url };
    const client = await clientOf(name, { ...env, ...keys });
    await expect(call(client)).rejects.toMatchObject({ name: 'PatchbayError', code, argument, cause: { tag: code } });
    expect(server.requests).toEqual([]);
  });
});

it.each(TTS_TARGETS)('$name names what only it can judge', async ({ name }) => {
  const tts = await clientOf(name, (await startBackend(name)).env);
  const refusals = [
    ['options.speed', () => tts.speak('Hi', { speed: 3 })],
    ['options.speed', () => tts.openStream({ speed: 3 })],
    ['options.voice', () => tts.speak('Hi', { voice: 'Nobody' })],
    ['voice', () => tts.previewVoice('Nobody', 'Hi')],
    ['text', () => tts.speak('<speak>Hi', { textType: 'ssml' })],
    ['text', () => tts.stream('<speak>Hi <b', { textType: 'ssml' }).next()],
    ['texts', () => tts.speakAll(['Hi', ''])],
    ['location', () => tts.speakLongForm('Hi', 'ftp://books/a.mp3')],
  ];
  for (const [argument, call] of refusals) await expect(call(), argument).rejects.toMatchObject({ argument });
});

it.each(Object.keys(STAND_INS))('vector-%s names what only a collection can judge', async (kind) => {
  const { env } = closedAfterTest(await STAND_INS[kind]({ lag: 0 }));
  const store = await clientOf(`vector-${kind}`, env, { embed: (texts) => texts.map(() => [1, 2, 3]) });
  const made = await store.createCollection('films', { dimension: 2 });
  const refusals = [
    ['name', () => store.createCollection('my films', { dimension: 2 })],
    ['options.dimension', () => store.createCollection('films', { dimension: 3 })],
    ['record.vector', () => made.upsert({ id: 'a', vector: [1] })],
    ['options.vector', () => made.update('a', { vector: [1] })],
    ['options.vector', () => made.search({ vector: [0, 0] })],
    ['record.text', () => made.upsert({ id: 'a', text: 'Sand' })],
    ['options.text', () => made.search({ text: 'Sand' })],
    ['options.cursor', () => made.listPage({ cursor: 'page 2' })],
  ];
  for (const [argument, call] of refusals) await expect(call(), argument).rejects.toMatchObject({ argument });
  expect(await made.count()).toBe(0);
});

it('blames no argument for a refused key', async () => {
  const vendor = await startDeepgramListen();
  const stt = await clientOf('stt-deepgram', { ...vendor.env, DEEPGRAM_API_KEY: 'wrong-key' });
  const error = await stt.transcribe(WAV, { language: 'en' }).catch((thrown) => thrown);
  expect([error.code, error.argument]).toEqual(['unauthorized', undefined]);
});

it('says that bytes of no known format may be raw samples', async () => {
  const stt = await clientOf('stt-deepgram', (await startDeepgramListen()).env);
  await expect(stt.transcribe(new Uint8Array(1000))).rejects.toThrow(/is known; raw PCM needs a sample rate$/);
});
