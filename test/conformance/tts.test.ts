import { describe, expect, it } from 'vitest';
import { startElevenLabs } from '../stand-ins/elevenlabs.ts';
import { tone, wavFile } from '../stand-ins/tones.ts';
import { errorOf, open } from '../support/components.ts';

const plain = (content) => ({ content, textType: 'plain' });

async function setUp() {
  const vendor = await startElevenLabs();
  const tts = await open('tts-elevenlabs', vendor.env);
  const voice = await tts.voices.getVoice('voice1');
  return { vendor, tts, voice, speak: (text, options) => tts.synthesis.synthesize(plain(text), voice, options) };
}

describe('tts-elevenlabs', () => {
  it('pages through the whole catalogue', async () => {
    const results = await (await setUp()).tts.voices.listVoices(undefined);
    const ids = [];
    while (await results.hasMore()) ids.push(...(await results.getNext()).map(({ id }) => id));
    expect(new Set(ids).size).toBe(230);
    expect(await results.getTotalCount()).toBe(230);
  });

  it('searches within a filter, whatever the spelling of the language', async () => {
    const found = await (await setUp()).tts.voices.searchVoices('NEWS', { language: 'EN_us', gender: 'male' });
    expect(found.map(({ id }) => id)).toEqual(['voice1']);
  });

  it('wraps the samples as WAV, and measures them', async () => {
    const { audioData, metadata } = await (await setUp()).speak('Hello there, 🌍 again', {
      audioConfig: { format: 'wav', sampleRate: 16_000 },
    });
    expect(audioData).toEqual(wavFile(tone(1.05, 16_000), 16_000));
    expect(metadata).toMatchObject({ characterCount: 20, wordCount: 4, audioSizeBytes: audioData.length });
    expect(metadata.durationSeconds).toBeCloseTo(1.05);
  });

  it('sends only the settings that were set, and warns of those it ignores', async () => {
    const { vendor, speak } = await setUp();
    const { metadata } = await speak('Hi', { voiceSettings: { speed: Math.fround(1.2), pitch: 3 } });
    expect(vendor.requests.at(-1).json().voice_settings).toEqual({ speed: 1.2 });
    expect(JSON.parse(metadata.providerInfo).warnings).toEqual([expect.stringContaining('pitch')]);
  });

  it.each([
    ['empty text', ' ', undefined, 'invalid-text', 'empty'],
    ['a speed out of range', 'Hi', { voiceSettings: { speed: 0.5 } }, 'invalid-configuration', '0.7 to 1.2'],
    ['a format that it lacks', 'Hi', { audioConfig: { format: 'aac' } }, 'unsupported-operation', 'aac'],
  ])('refuses %s before paying', async (_, text, options, tag, cause) => {
    const { vendor, speak } = await setUp();
    expect(await errorOf(speak(text, options))).toEqual({ tag, val: expect.stringContaining(cause) });
    expect(vendor.requests).toHaveLength(1);
  });

  it('tells spent quota from a bad key, though both are 401', async () => {
    const { vendor, speak } = await setUp();
    const refusal = (status) => ({ status: 401, json: { detail: { status, message: 'No.' } } });
    vendor.next(refusal('quota_exceeded'), refusal('invalid_api_key'));
    expect((await errorOf(speak('Hi'))).tag).toBe('quota-exceeded');
    expect((await errorOf(speak('Hi'))).tag).toBe('unauthorized');
  });

  it('keeps a voice id within its path segment', async () => {
    const { vendor, tts } = await setUp();
    expect((await errorOf(tts.voices.getVoice('../models?x=1'))).tag).toBe('voice-not-found');
    expect(vendor.requests.at(-1).path).toBe('/v1/voices/..%2Fmodels%3Fx%3D1');
  });
});
