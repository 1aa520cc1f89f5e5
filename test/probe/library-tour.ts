import { condition, PatchbayError, toSrt } from 'patchbay-sdk';
import { createStt } from 'patchbay-sdk/stt';
import { createTts } from 'patchbay-sdk/tts';
import { createVectorStore } from 'patchbay-sdk/vector';

// Passes each kind of value and resource through the library. It is compiled under --strict, as a user's program is.

async function* slowly<Item>(...items: Item[]): AsyncGenerator<Item> {
  for (const item of items) yield await new Promise<Item>((resolve) => setTimeout(() => resolve(item), 30));
}

const codeOf = (call: Promise<unknown>) =>
  call.then(
    () => 'no error',
    (thrown) => (thrown instanceof PatchbayError ? thrown.code : String(thrown)),
  );

export async function main(): Promise<string> {
  const [tts, stt] = [createTts(), createStt()];
  const store = createVectorStore({ embed: (texts) => texts.map(({ length }) => [length, 1]) });

  let streamed = 0;
  for await (const { audio } of tts.stream(slowly('One. ', 'Two.'), { format: 'pcm', sampleRate: 8000 }))
    streamed += audio.length;
  const voice = await tts.getVoice('voice1');
  const copy = await tts.copyVoice(voice);
  await tts.updateVoice(copy, { speed: 1.1 });
  const lexicon = await tts.createLexicon('terms', {
    language: 'en',
    entries: [{ word: 'SQL', pronunciation: 'sequel' }],
  });
  const { marks, warnings } = await tts.speak('One two', { voice: copy, timestamps: true, effects: ['bass-boost'] });

  const word = Float32Array.from({ length: 8000 }, (_, at) =>
    at < 4800 ? Math.sin((2 * Math.PI * 400 * at) / 16_000) / 2 : 0,
  );
  const vocabulary = await stt.createVocabulary('names', ['Golem']);
  const captions = toSrt(await stt.transcribe(word, { sampleRate: 16_000, vocabulary }));
  const heard: string[] = [];
  for await (const { text } of stt.stream(slowly(word), { sampleRate: 16_000 })) heard.push(text);

  const notes = await store.createCollection('notes', { dimension: 2 });
  const metadata = { big: -(2n ** 60n), at: new Date(0), bytes: Uint8Array.of(1), deep: { list: [1, { a: null }] } };
  await notes.upsert([
    { id: 'a', text: 'Hello', metadata },
    { id: 'b', vector: [1, 2] },
  ]);
  const records = await notes.get(['a', 'b']);
  const hits = await notes.search({ text: 'Howdy', filter: condition('at', 'lt', new Date(1)) });
  const refused = [
    await codeOf(tts.speak('Hi', { voice: 'Nobody' })),
    await codeOf(notes.count({ filter: { a: { $near: 1 } } })),
    await codeOf(notes.upsert([{ id: 'c', vector: [1] }])),
  ];
  const seen = {
    streamed,
    voice,
    entries: await lexicon.count(),
    marks,
    warnings,
    captions,
    heard,
    records,
    hits,
    refused,
  };
  await Promise.all([tts.close(), stt.close(), store.close()]);
  return JSON.stringify(seen, (_, value) => (typeof value === 'bigint' ? String(value) : value));
}
