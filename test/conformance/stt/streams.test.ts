import { describe, expect, it } from 'vitest';
import { chatter, markedMp3, speech } from '../../stand-ins/ear.ts';
import { errorOf } from '../../support/components.ts';
import {
  drain,
  expectWords,
  nextResult,
  PCM,
  sendInChunks,
  setUp,
  spokenWav,
  TARGET_NAMES,
} from '../../support/stt.ts';

const TWO_UTTERANCES = [
  [0.2, 'alfa'],
  [0.7, 'bravo'],
  [3, 'charlie'],
];
const AUDIO = speech(TWO_UTTERANCES, 3.4);
const wordsOf = (results) => results.flatMap(({ words }) => words);

describe.each(TARGET_NAMES)('streams on %s', (name) => {
  it('gives each utterance while audio is still being sent, with times from the start', async () => {
    const { openStream, leftovers } = await setUp(name);
    const stream = await openStream();
    await sendInChunks(stream, AUDIO.subarray(0, 32_000), 640);
    expect(await stream.receiveAlternative()).toBeUndefined();
    await sendInChunks(stream, AUDIO.subarray(32_000, 64_000), 640);
    const first = await nextResult(stream);
    await sendInChunks(stream, AUDIO.subarray(64_000), 640);
    const results = [first, ...(await drain(stream))];
    expect(results.map(({ text }) => text)).toEqual(['alfa bravo', 'charlie']);
    expectWords(wordsOf(results), TWO_UTTERANCES);
    expect([await stream.receiveAlternative(), leftovers()]).toEqual([undefined, []]);
  });

  it('reads WAV whose header and samples are split anywhere', async () => {
    const { openStream } = await setUp(name);
    const stream = await openStream({ format: 'wav' });
    const file = new Uint8Array(Buffer.concat([spokenWav(TWO_UTTERANCES, 3.4), Buffer.from('LIST\x02\0\0\0ab')]));
    await sendInChunks(stream, file.subarray(0, 49), 7);
    await sendInChunks(stream, file.subarray(49), 9999);
    expectWords(wordsOf(await drain(stream)), TWO_UTTERANCES);
  });

  if (name !== 'aws streaming') {
    it('sends MP3 at finish', async () => {
      const { openStream, vendor } = await setUp(name);
      const stream = await openStream({ format: 'mp3' });
      await sendInChunks(stream, markedMp3(TWO_UTTERANCES, 3.4), 5000);
      expect([await stream.receiveAlternative(), vendor.heard]).toEqual([undefined, []]);
      expectWords(wordsOf(await drain(stream)), TWO_UTTERANCES);
    });
  }

  it('keeps the order when the reader is slower than the sender', async () => {
    const { openStream } = await setUp(name);
    const script = chatter(14, 1.2);
    const stream = await openStream({ format: 'pcm', sampleRate: 8000 });
    await stream.sendAudio(speech(script, 14, 8000));
    const results = await drain(stream);
    expect(results).toHaveLength(script.length);
    expectWords(wordsOf(results), script);
  });

  it('pays nothing for silence', async () => {
    const { openStream, vendor } = await setUp(name);
    const stream = await openStream();
    await stream.sendAudio(speech([], 20));
    expect([await drain(stream), vendor.requests]).toEqual([[], []]);
  });

  it('reports an utterance that failed in its turn, and carries on', async () => {
    const { openStream, vendor, leftovers } = await setUp(name);
    const stream = await openStream();
    vendor.next(vendor.refusals['access-denied']);
    await stream.sendAudio(AUDIO.subarray(0, 64_000));
    expect((await errorOf(nextResult(stream))).tag).toBe('access-denied');
    await stream.sendAudio(AUDIO.subarray(64_000));
    expectWords(wordsOf(await drain(stream)), TWO_UTTERANCES.slice(2));
    expect(leftovers()).toEqual([]);
  });

  it('takes no audio after finish, and no call after close', async () => {
    const { openStream, leftovers } = await setUp(name);
    const stream = await openStream(PCM, { language: 'en-US', speechContext: ['Golem'] });
    await stream.sendAudio(AUDIO);
    await stream.finish();
    await stream.finish();
    expect((await errorOf(stream.sendAudio(AUDIO))).val).toContain('finished');
    await stream.close();
    await stream.close();
    expect((await errorOf(stream.receiveAlternative())).val).toContain('closed');
    expect(leftovers()).toEqual([]);
  });

  it('refuses PCM with no rate at once, and nothing or non-audio at finish', async () => {
    const { openStream, vendor } = await setUp(name);
    expect((await errorOf(openStream({ format: 'pcm' }))).tag).toBe('invalid-audio');
    expect(await errorOf((await openStream()).finish())).toEqual({ tag: 'invalid-audio', val: 'the audio is empty' });
    const stream = await openStream({ format: 'ogg' });
    await stream.sendAudio(new Uint8Array(5000).fill(65));
    expect([(await errorOf(stream.finish())).tag, vendor.requests]).toEqual(['invalid-audio', []]);
  });
});
