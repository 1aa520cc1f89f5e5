import { describe, expect, it } from 'vitest';
import { startDeepgramListen } from '../stand-ins/deepgram-listen.ts';
import { tone, wavFile } from '../stand-ins/tones.ts';
import { errorOf, open } from '../support/components.ts';

const WAV = wavFile(tone(1.5, 16_000), 16_000);

async function setUp() {
  const vendor = await startDeepgramListen();
  return { vendor, transcribe: (await open('stt-deepgram', vendor.env)).transcription.transcribe };
}

describe('stt-deepgram', () => {
  it('numbers speakers in order of first appearance', async () => {
    const { transcribe } = await setUp();
    const { alternatives, metadata } = await transcribe(WAV, { format: 'wav' }, { enableSpeakerDiarization: true });
    const words = alternatives[0].words.map(({ startTime, endTime, speakerId }) => [startTime, endTime, speakerId]);
    expect(words).toEqual([
      [0, 0.25, '0'],
      [0.5, 0.75, '1'],
      [1, 1.25, '0'],
    ]);
    expect(metadata).toMatchObject({ durationSeconds: 1.5, audioSizeBytes: WAV.length, language: 'en' });
  });

  it('lets the bytes decide the format, and wraps raw PCM', async () => {
    const { vendor, transcribe } = await setUp();
    await transcribe(WAV, { format: 'mp3' }, undefined);
    await transcribe(tone(1.5, 16_000), { format: 'pcm', sampleRate: 16_000 }, undefined);
    const uploads = vendor.requests.map(({ headers, body }) => [headers['content-type'], body.equals(WAV)]);
    expect(uploads).toEqual([
      ['audio/wav', true],
      ['audio/wav', true],
    ]);
  });

  it('keeps phrases as text in the query', async () => {
    const { vendor, transcribe } = await setUp();
    await transcribe(WAV, { format: 'wav' }, { speechContext: ['R&D', 'a=b #c'], language: 'EN_gb' });
    expect(vendor.requests[0].query.getAll('keyterm')).toEqual(['R&D', 'a=b #c']);
    expect(vendor.requests[0].query.get('language')).toBe('en-GB');
  });

  it.each([
    ['empty', new Uint8Array(), 'wav', 'empty'],
    ['cut-off', WAV.subarray(0, 1000), 'wav', 'cut off'],
    ['non-audio', new TextEncoder().encode('<html>Not found</html>'), 'mp3', 'not mp3'],
    ['rateless', tone(1, 8000), 'pcm', 'sample-rate'],
  ])('refuses %s input before paying', async (_, audio, format, cause) => {
    const { vendor, transcribe } = await setUp();
    expect(await errorOf(transcribe(audio, { format }, undefined))).toEqual({
      tag: 'invalid-audio',
      val: expect.stringContaining(cause),
    });
    expect(vendor.requests).toEqual([]);
  });
});
