import { describe, expect, it } from 'vitest';
import { clientOf, subpath } from '../support/library/index.ts';
import { serve } from '../support/server.ts';

const AUDIO = new Uint8Array(100);
const circular = {};
circular.self = circular;
const collect = async (chunks) => {
  for await (const _ of chunks);
};
const upsert = (fields) => (films) =>
  films.upsert([
    { id: 'good', vector: [1] },
    { id: 'a', vector: [1], ...fields },
  ]);

const CASES = {
  'tts-elevenlabs': [
    ['text', (tts) => tts.speak(5)],
    ['options', (tts) => tts.speak('Hi', 'Rachel')],
    ['options.vioce', (tts) => tts.speak('Hi', { vioce: 'Rachel' })],
    ['options.format', (tts) => tts.speak('Hi', { format: 'doc' })],
    ['options.speed', (tts) => tts.speak('Hi', { speed: '1.1' })],
    ['options.sampleRate', (tts) => tts.speak('Hi', { sampleRate: -1 })],
    ['options.signal', (tts) => tts.speak('Hi', { signal: new AbortController() })],
    ['options.effects[0]', (tts) => tts.speak('Hi', { effects: ['echo'] })],
    ['options.providerOptions', (tts) => tts.speak('Hi', { providerOptions: circular })],
    ['texts[1]', (tts) => tts.speakAll(['Hi', null])],
    ['text', (tts) => collect(tts.stream(5))],
    ['options.language', (tts) => tts.createLexicon('terms', {})],
    ['samples[0]', (tts) => tts.cloneVoice('Me', ['me.wav'])],
  ],
  'stt-deepgram': [
    ['audio', (stt) => stt.transcribe('talk.wav')],
    ['audio', (stt) => stt.transcribe([1, 2])],
    ['options.sampleRate', (stt) => stt.transcribe(new Float32Array(100))],
    ['options.phrases', (stt) => stt.transcribe(AUDIO, { phrases: 'Qdrant' })],
    ['options.vocabulary', (stt) => stt.transcribe(AUDIO, { vocabulary: { name: 'x' } })],
    ['options.diarize', (stt) => stt.transcribe(AUDIO, { diarize: true })],
  ],
  'vector-qdrant': [
    ['records[1].id', upsert({ id: 7 })],
    ['records[1].id', upsert({ id: '\ud800' })],
    ['records[1].values', upsert({ values: [1] })],
    ['records[1]', upsert({ vector: undefined })],
    ['records[1].vector[1]', upsert({ vector: [1, '2'] })],
    ['records[1].vector', upsert({ vector: { tag: 'dense', val: [1] } })],
    ['records[1].metadata', upsert({ metadata: new Map() })],
    ['records[1].metadata.tags', upsert({ metadata: { tags: new Set() } })],
    ['records[1].metadata.a.b[0]', upsert({ metadata: { a: { b: [Number.NaN] } } })],
    ['records[1].metadata.at', upsert({ metadata: { at: new Date('soon') } })],
    ['records[1].metadata', upsert({ metadata: { big: 2n ** 64n } })],
    [expect.stringContaining('records[1].metadata.self'), upsert({ metadata: circular })],
    ['records[1].text', upsert({ text: 'One', metadata: { text: 'Two' } })],
    ['options', (films) => films.search([1, 2])],
    ['options', (films) => films.search({ vector: [1], id: 'a' })],
    ['options.topK', (films) => films.search({ vector: [1], topK: 3 })],
    ['options.limit', (films) => films.search({ vector: [1], limit: 1.5 })],
    ['options.filter', (films) => films.search({ vector: [1], filter: { year: { gt: 1 } } })],
    ['options.filter[0].tag', (films) => films.count({ filter: [{ year: 1 }] })],
    ['options.filter', (films) => films.delete({ filter: { owner: undefined } })],
    ['options.filter', (films) => films.delete({ filter: {} })],
    ['options', (films) => films.delete({})],
    ['ids[0]', (films) => films.get([1])],
  ],
};

describe.each(Object.keys(CASES))('%s', (name) => {
  it.each(CASES[name])('refuses a wrong %s by name, and sends nothing (%#)', async (argument, call) => {
    const server = await serve(() => ({ status: 500 }));
    const endpoints = Object.fromEntries(
      ['TTS', 'STT', 'VECTOR'].map((scope) => [`${scope}_PROVIDER_ENDPOINT`, server.url]),
    );
    const client = await clientOf(name, { ...endpoints, ELEVENLABS_API_KEY: 'key', DEEPGRAM_API_KEY: 'key' });
    const error = await call(client.collection?.('films') ?? client).catch((thrown) => thrown);
    expect(error).toBeInstanceOf((await subpath('index')).PatchbayError);
    expect(error).toMatchObject({
      code: 'invalid-params',
      argument,
      message: expect.stringContaining(`: ${error.argument} `),
    });
    expect(server.requests).toEqual([]);
  });
});

it('a client refuses an option that it does not have, and never quotes a value', async () => {
  const { createTts } = await subpath('tts-polly');
  expect(() => createTts({ apiKey: 's3cr3t' })).toThrow(
    'options.apiKey is not known; the choices are env, fetch, log, credentials',
  );
  expect(() => createTts({ credentials: 's3cr3t' })).toThrow(/options.credentials must be a function, not a string$/);
  expect(() => createTts({ env: { TTS_PROVIDER_TIMEOUT: 5 } })).toThrow(
    'options.env.TTS_PROVIDER_TIMEOUT must be a string',
  );
});
