import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { BUCKET } from '../stand-ins/aws-s3.ts';
import { errorOf } from './components.ts';
import { as, drain, joined, plain, startBackend, ttsTarget } from './tts.ts';

// What the four synthesis components' scenarios are made of. Most of their steps are the shared layer's, so each
// component takes the ones that reach its own code, and between them they take all.

export const digest = (bytes) => `${bytes.length} bytes, ${createHash('md5').update(bytes).digest('hex')}`;

const BOOK = 'One. Two, three.';
const BOOK_BYTES = 44 + 2 * 24_000 * (BOOK.length / 20);

/** Golem 1.2 records this call, and long form makes it where a replay will make it too. */
export const FILE_CALLS = ['wasi:filesystem/preopens.getDirectories'];

export function scenarioKit(name, checkVendor = (_vendor) => {}) {
  const { voiceId } = ttsTarget(name);
  const voiceOf = ({ voices }) => voices.getVoice(voiceId);

  async function start() {
    const backend = await startBackend(name);
    const { vendor, folder, s3, storage } = backend;
    function check() {
      checkVendor(vendor);
      const files = readdirSync(folder).map((file) => [file, readFileSync(join(folder, file))]);
      const objects = [...s3.objects, ...storage.objects].map(([key, { body }]) => [key, body]);
      expect([...files, ...objects].length).toBeLessThanOrEqual(1);
      for (const [key, body] of [...files, ...objects].filter(([key]) => key.includes('book.'))) {
        expect([key.endsWith('book.wav'), body.length, body.readUInt32LE(40)]).toEqual([
          true,
          BOOK_BYTES,
          BOOK_BYTES - 44,
        ]);
      }
    }
    return { ...backend, requests: vendor.requests, directories: { '/': folder }, check };
  }

  async function ping(component) {
    await component.synthesis.synthesize(plain('Hi'), await voiceOf(component), undefined);
  }

  async function catalogue(component) {
    const { voices, synthesis } = component;
    const page = await voices.listVoices({ language: 'de', gender: 'male', searchQuery: '5' });
    const voice = await voiceOf(component);
    const spoken = await synthesis.synthesize(plain('Hi.'), voice, as('wav', 8000));
    return [
      digest(spoken.audioData),
      spoken.metadata,
      await errorOf(voices.getVoice('absent')),
      await page.getNext(),
      await voice.getName(),
    ];
  }

  async function batch(component) {
    const voice = await voiceOf(component);
    await voice.updateSettings({ speed: 1.125 });
    const results = await component.synthesis.synthesizeBatch(
      [plain('One'), plain('Two, two')],
      voice,
      as('pcm', 11_025),
    );
    return [
      results.map(({ audioData }) => digest(audioData)),
      await component.synthesis.validateInput(plain('Hi'), voice),
    ];
  }

  async function stream(component) {
    const open = await component.streaming.createStream(await voiceOf(component), {
      ...as('wav', 8000),
      enableTiming: true,
    });
    await open.sendText(plain('One. Two'));
    const early = await open.receiveChunk();
    await open.finish();
    const chunks = [...(early ? [early] : []), ...(await drain(() => open.receiveChunk()))];
    // The end comes on the last audio or on an empty chunk after it, by when the vendor's reply ends.
    expect(chunks.map(({ sequenceNumber, isFinal }) => [sequenceNumber, isFinal])).toEqual(
      chunks.map((_, at) => [at, at === chunks.length - 1]),
    );
    const times = chunks.filter(({ data }) => data.length > 0).map(({ timingInfo }) => timingInfo);
    return [digest(joined(chunks)), times, await open.getStatus()];
  }

  async function lexicon(component) {
    const made = await component.advanced.createLexicon('terms', 'en-US', [{ word: 'SQL', pronunciation: 'sequel' }]);
    await made.addEntry('GIF', 'jif');
    const { metadata } = await component.synthesis.synthesize(
      plain('SQL GIF'),
      await voiceOf(component),
      as('pcm', 8000),
    );
    return [metadata.durationSeconds, await made.exportContent()];
  }

  async function timing(component) {
    return component.synthesis.getTimingMarks(plain('One two'), await voiceOf(component));
  }

  const book = (location) => async (component) => {
    const operation = await component.advanced.synthesizeLongForm(
      BOOK,
      await voiceOf(component),
      location,
      Uint32Array.of(5),
    );
    await operation.getStatus();
    const { chapterDurations, ...result } = await operation.getResult();
    return [result, [...chapterDurations], await operation.getProgress()];
  };

  const job = (scheme) => async (component) => {
    const operation = await component.advanced.synthesizeLongForm(
      BOOK,
      await voiceOf(component),
      `${scheme}://${BUCKET}/`,
      undefined,
    );
    while ((await operation.getStatus()) !== 'completed');
    return (await operation.getResult()).totalDuration;
  };

  async function cancelled(component) {
    const operation = await component.advanced.synthesizeLongForm(
      BOOK,
      await voiceOf(component),
      '/book.wav',
      undefined,
    );
    await operation.cancel();
    return operation.getStatus();
  }

  const toFile = book('/book.wav');
  const toBucket = book(`s3://${BUCKET}/book.wav`);
  return { start, ping, voiceOf, catalogue, batch, stream, lexicon, timing, toFile, toBucket, job, cancelled };
}
