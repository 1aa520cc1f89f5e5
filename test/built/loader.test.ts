import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ComponentError, dense, load, PatchbayError } from '../../sdk/load/index.ts';
import { transpile } from '../../sdk/load/transpiled.ts';
import { built } from '../support/components.ts';
import { temporaryFolder } from '../support/tools.ts';

describe('load', () => {
  it('refuses a plain object where a WIT value belongs, by name, and stores nothing', async () => {
    const { collections, vectors, search } = await load('vector-memory');
    collections.upsertCollection('films', undefined, 2, 'cosine');
    const query = { tag: 'vector', val: dense([1, 0]) };
    const mistakes = [
      [
        'vectors[0].metadata',
        'toMetadata',
        () => vectors.upsertVectors('films', [{ id: 'a', vector: dense([1, 0]), metadata: { year: 1 } }]),
      ],
      ['vector', 'dense', () => vectors.upsertVector('films', 'a', [1, 0])],
      ['metadata[0][1]', 'string-val', () => vectors.upsertVector('films', 'a', dense([1, 0]), [['year', 1]])],
      ['filter', 'toFilter', () => vectors.deleteByFilter('films', { year: 1 })],
      ['limit', 'u32', () => search.searchVectors('films', query, { limit: 1 })],
      [
        'indexConfig',
        'indexType',
        () => collections.upsertCollection('other', undefined, 2, 'cosine', { type: 'flat' }),
      ],
    ];
    for (const [argument, advice, call] of mistakes) {
      expect(call).toThrow(PatchbayError);
      expect(call).toThrow(expect.objectContaining({ argument, message: expect.stringContaining(advice) }));
    }
    expect(search.searchVectors('films', query, 1)).toEqual([]);
  });

  it('translates a file once for its content, wherever it lies and whenever it was written', async () => {
    const [first, second] = [await built('vector-memory'), await built('stt-deepgram')];
    const copy = join(temporaryFolder().path, 'copy.wasm');
    for (const original of [first, second]) {
      copyFileSync(original, copy);
      expect(await transpile(copy)).toBe(await transpile(original));
    }
    expect(await transpile(first)).not.toBe(await transpile(second));
  });

  it('throws errors that carry their WIT case, and sees only the settings given', async () => {
    const { voices } = await load('tts-elevenlabs', { env: { TTS_PROVIDER_TIMEOUT: 'soon' } });
    const failing = () => voices.listVoices(undefined);
    expect(failing).toThrow(ComponentError);
    expect(failing).toThrow(
      expect.objectContaining({ tag: 'invalid-configuration', val: expect.stringContaining('TTS_PROVIDER_TIMEOUT') }),
    );
  });

  it("does the same for a resource's methods", async () => {
    const env = { DEEPGRAM_API_KEY: 'unused', STT_PROVIDER_ENDPOINT: 'http://127.0.0.1:9' };
    const stream = (await load('stt-deepgram', { env })).transcription.transcribeStream(
      { format: 'pcm', sampleRate: 8000 },
      undefined,
    );
    stream.close();
    expect(() => stream.sendAudio(new Uint8Array(2))).toThrow(ComponentError);
  });
});
