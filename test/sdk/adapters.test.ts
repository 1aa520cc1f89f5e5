import { Document } from '@langchain/core/documents';
import { Embeddings } from '@langchain/core/embeddings';
import * as ai7 from 'ai';
import * as ai6 from 'ai-6';
import { describe, expect, it } from 'vitest';
import { startDeepgramListen } from '../stand-ins/deepgram-listen.ts';
import { closedAfterTest } from '../support/cleanup.ts';
import { clientOf, subpath } from '../support/library/index.ts';
import { WAV } from '../support/stt.ts';
import { startBackend } from '../support/tts.ts';
import { STAND_INS } from '../support/vector/stores.ts';

const { speechModel, transcriptionModel } = await subpath('ai-sdk');
const { PatchbayVectorStore } = await subpath('langchain');
globalThis.AI_SDK_LOG_WARNINGS = false;

describe.each([
  [6, ai6.experimental_generateSpeech, ai6.experimental_transcribe],
  [7, ai7.generateSpeech, ai7.transcribe],
])("the AI SDK %i's", (_, generateSpeech, transcribe) => {
  async function speaker(defaults) {
    const { vendor, env } = await startBackend('tts-elevenlabs');
    return { vendor, model: speechModel(await clientOf('tts-elevenlabs', env), defaults) };
  }

  it('generateSpeech gets audio, with our warnings and its options passed on', async () => {
    const { vendor, model } = await speaker({ voice: 'voice1', model: 'eleven_flash_v2_5' });
    const providerOptions = { patchbay: { seed: 7 }, elevenlabs: { apply_text_normalization: 'on' } };
    const result = await generateSpeech({
      model,
      text: 'Hi',
      outputFormat: 'wav',
      speed: 1.1,
      instructions: 'Whisper',
      providerOptions,
    });
    expect(result).toMatchObject({ audio: { mediaType: 'audio/wav' }, responses: [{ modelId: 'eleven_flash_v2_5' }] });
    expect(result.warnings).toEqual([{ type: 'other', message: expect.stringContaining('speaking-style') }]);
    expect(vendor.requests.at(-1).json()).toMatchObject({
      text: 'Hi',
      seed: 7,
      apply_text_normalization: 'on',
      voice_settings: { speed: 1.1 },
    });
  });

  it('generateSpeech throws our errors, and obeys its signal', async () => {
    const { vendor, model } = await speaker();
    await expect(generateSpeech({ model, text: 'Hi', voice: 'Nobody' })).rejects.toMatchObject({
      code: 'voice-not-found',
    });
    const controller = new AbortController();
    vendor.around(() => void controller.abort());
    await expect(generateSpeech({ model, text: 'Hi', abortSignal: controller.signal })).rejects.toMatchObject({
      name: 'AbortError',
    });
  });

  it('transcribe gets the text, its words and their speakers', async () => {
    const vendor = await startDeepgramListen();
    const model = transcriptionModel(await clientOf('stt-deepgram', vendor.env), { language: 'en-US' });
    const result = await transcribe({
      model,
      audio: WAV,
      providerOptions: { patchbay: { speakers: true }, deepgram: { smart_format: true } },
    });
    expect(result).toMatchObject({ text: 'alfa bravo charlie', language: 'en', durationInSeconds: 1.5, warnings: [] });
    expect(result.segments[1]).toEqual({ text: 'bravo', startSecond: 0.5, endSecond: 0.8 });
    expect(result.providerMetadata.patchbay.words.map(({ speaker }) => speaker)).toEqual(['0', '1', '0']);
    expect(vendor.requests.at(-1).query.get('smart_format')).toBe('true');
  });
});

class Directions extends Embeddings {
  embedQuery = async (text) => ({ east: [1, 0], 'nearly east': [1, 0.1], north: [0, 1], 'south east': [1, -1] })[text];
  embedDocuments = (texts) => Promise.all(texts.map(this.embedQuery));
}

describe.each(Object.keys(STAND_INS))("LangChain's vector store on %s", (name) => {
  it('adds, searches, retrieves and deletes documents', async () => {
    const store = await clientOf(`vector-${name}`, closedAfterTest(await STAND_INS[name]({ lag: 0 })).env);
    const ways = new PatchbayVectorStore(new Directions({}), { store, collection: 'ways', namespace: 'eu' });
    const contents = async (found) => (await found).map(({ pageContent }) => pageContent);
    expect(await ways.similaritySearch('east')).toEqual([]);

    const metadata = (n) => ({ n, loc: { lines: { from: n, to: n + 1 } } });
    const documents = ['east', 'nearly east', 'north', 'south east'].map(
      (pageContent, n) => new Document({ pageContent, metadata: metadata(n) }),
    );
    const ids = await ways.addDocuments(documents);
    expect(await ways.similaritySearchWithScore('east', 1)).toEqual([
      [new Document({ ...documents[0], id: ids[0] }), expect.closeTo(1)],
    ]);
    expect(await contents(ways.asRetriever({ k: 1, filter: { n: { $gt: 1 } } }).invoke('east'))).toEqual([
      'south east',
    ]);
    const varied = ways.asRetriever({ k: 2, searchType: 'mmr', searchKwargs: { fetchK: 3, lambda: 0.1 } });
    expect(await contents(varied.invoke('east'))).toEqual(['east', 'south east']);

    await ways.delete({ ids: [ids[0]] });
    await ways.delete({ filter: { n: 3 } });
    expect(await contents(ways.similaritySearch('east'))).toEqual(['nearly east', 'north']);
    await expect(
      ways.addDocuments([new Document({ pageContent: 'east', metadata: { text: 'mine' } })]),
    ).rejects.toThrow('choose another textKey');
  });
});
