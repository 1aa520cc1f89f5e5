import { describe, expect, it } from 'vitest';
import { speech } from '../../stand-ins/ear.ts';
import { errorOf, fromBuild } from '../../support/components.ts';
import { drain, expectWords, PCM, SCRIPT, setUp, WAV } from '../../support/stt.ts';

describe('streams', () => {
  // On the built file, where a request makes no progress between calls.
  it('outlast a pause in sending that is longer than the timeout', async () => {
    const { openStream } = await setUp('deepgram', { opener: fromBuild, env: { STT_PROVIDER_TIMEOUT: '10' } });
    const stream = await openStream();
    await stream.sendAudio(speech([[0, 'alfa']], 1.5));
    await new Promise((resolve) => setTimeout(resolve, 10_500));
    await stream.sendAudio(speech([[0, 'bravo']], 1));
    expectWords(
      (await drain(stream)).flatMap(({ words }) => words),
      [
        [0, 'alfa'],
        [1.5, 'bravo'],
      ],
    );
  });

  it('number speakers across utterances, never claiming that two are the same', async () => {
    const { openStream } = await setUp('deepgram');
    const stream = await openStream(PCM, { enableSpeakerDiarization: true });
    await stream.sendAudio(speech([...SCRIPT, [3, 'kilo']], 3.5));
    expect((await drain(stream)).map(({ words }) => words.map(({ speakerId }) => speakerId))).toEqual([
      ['0', '1', '0'],
      ['2'],
    ]);
  });

  it('refuse a second WAV file, and still give what was said in the first', async () => {
    const { openStream } = await setUp('deepgram');
    const stream = await openStream({ format: 'wav' });
    await stream.sendAudio(WAV);
    expect(await errorOf(stream.sendAudio(WAV))).toEqual({
      tag: 'invalid-audio',
      val: expect.stringContaining('one file'),
    });
    expectWords((await drain(stream))[0].words, SCRIPT);
  });

  it('are closed, longest unused first, when too many are open', async () => {
    const { openStream, limit } = await setUp('deepgram');
    const [used, unused] = [await openStream(), await openStream()];
    await used.sendAudio(speech(SCRIPT, 1.5));
    for (let count = 2; count <= limit('open-streams'); count++) await openStream();
    expect((await errorOf(unused.finish())).val).toContain('limit of 64 open streams');
    expectWords((await drain(used))[0].words, SCRIPT);
  });

  it('are closed when together they hold too much', async () => {
    const { openStream, limit } = await setUp('deepgram');
    const [older, newer] = [await openStream({ format: 'mp3' }), await openStream({ format: 'mp3' })];
    const half = new Uint8Array(limit('held-by-streams') / 2 + 1);
    await older.sendAudio(half);
    await newer.sendAudio(half);
    expect((await errorOf(older.finish())).val).toContain('bytes held by streams');
    expect((await errorOf(newer.sendAudio(half))).val).toContain('bytes held by streams');
  });

  it('end the request in flight when they are closed', async () => {
    const { openStream, vendor } = await setUp('deepgram');
    const stream = await openStream();
    const arrived = new Promise((resolve) => vendor.next((_, response) => void resolve(response)));
    await stream.sendAudio(speech(SCRIPT, 3));
    const response = await arrived;
    const ended = new Promise((resolve) => response.on('close', resolve));
    await stream.close();
    await ended;
    expect(response.writableFinished).toBe(false);
  });
});
