import { describe, expect, it } from 'vitest';
import { refusal, SUBSCRIPTION } from '../../stand-ins/elevenlabs-account.ts';
import { silentMp3, tone, wavFile } from '../../stand-ins/tones.ts';
import { errorOf } from '../../support/components.ts';
import { as, drain, infoOf, joined, nextChunk, plain, prose, setUpTts } from '../../support/tts.ts';

const setUp = (options?) => setUpTts('tts-elevenlabs', options);
const SAMPLE = { data: wavFile(tone(1, 8000), 8000) };
const WISH = { gender: 'female', ageCategory: 'young-adult', accent: 'Irish', personalityTraits: ['warm'] };

describe('tts-elevenlabs', () => {
  it('sends only the settings that were set, with seed, model, language and context', async () => {
    const { vendor, speak } = await setUp();
    const result = await speak(plain('Hi', 'pt_BR'), {
      voiceSettings: { speed: Math.fround(1.2), similarity: 0.5, pitch: 3 },
      seed: 7,
      modelVersion: 'eleven_flash_v2_5',
      context: { previousText: 'Before.' },
    });
    expect(vendor.requests.at(-1).json()).toEqual({
      text: 'Hi',
      seed: 7,
      model_id: 'eleven_flash_v2_5',
      language_code: 'pt',
      voice_settings: { speed: 1.2, similarity_boost: 0.5 },
      previous_text: 'Before.',
    });
    expect(infoOf(result).warnings).toEqual([expect.stringContaining('pitch')]);
    expect((await errorOf(speak('Hi', { voiceSettings: { speed: 0.5 } }))).val).toContain('0.7 to 1.2');
  });

  it('tells each piece of its neighbours, unless the model refuses that', async () => {
    const { vendor, speak } = await setUp({ env: { TTS_PROVIDER_CONCURRENCY: '1' } });
    await speak(prose(4000));
    const [first, second] = vendor.requests.slice(1).map((request) => request.json());
    expect([first.next_text, second.previous_text]).toEqual([second.text.slice(0, 300), first.text.slice(-300)]);
    expect(infoOf(await speak(prose(4000), { modelVersion: 'eleven_v3' })).requests).toBe(2);
  });

  it('does not let plain text pass for a tag', async () => {
    const { vendor, speak } = await setUp();
    await speak('Write <break time="3s"/> there');
    expect(vendor.said).toEqual(['Write ‹break time="3s"/> there']);
  });

  it('gives the real figures of a spent quota, or zeros if the key may not read them', async () => {
    const { vendor, speak } = await setUp();
    const spent = refusal(401, 'quota_exceeded', 'No.');
    vendor.next(spent);
    const resetTime = BigInt(SUBSCRIPTION.next_character_count_reset_unix);
    expect((await errorOf(speak('Hi'))).val).toEqual({ used: 9990, limit: 10_000, resetTime, unit: 'characters' });
    vendor.next(spent, refusal(401, 'missing_permissions', 'No.'));
    expect((await errorOf(speak('Hi'))).val).toEqual({ used: 0, limit: 0, resetTime: 0n, unit: 'characters' });
    expect(vendor.said).toEqual([]);
  });

  it('warns when the model in the settings would pass over IPA', async () => {
    const { tts, voice, speak } = await setUp();
    await tts.advanced.createLexicon('a', 'en', [{ word: 'read', pronunciation: '/ɹɛd/' }]);
    expect((await tts.synthesis.validateInput(plain('read'), voice)).warnings).toEqual([
      expect.stringContaining('IPA'),
    ]);
    expect(infoOf(await speak('read', { modelVersion: 'eleven_flash_v2' })).warnings).toEqual([]);
  });

  it('changes settings on the account, leaving the others as they were', async () => {
    const { vendor, voice } = await setUp();
    await voice.updateSettings({ stability: 0.25 });
    await voice.updateSettings({ style: 0.5 });
    expect(vendor.account.voices.get('voice1').settings).toMatchObject({ stability: 0.25, style: 0.5 });
  });

  it('clones a voice, copies it on the account, and deletes it', async () => {
    const { tts, vendor } = await setUp();
    const made = await tts.advanced.createVoiceClone('Mine "1"', [SAMPLE, { data: silentMp3(9) }], 'Deep');
    const copy = await made.clone();
    expect([await made.getName(), await made.getDescription(), await copy.getName()]).toEqual([
      'Mine "1"',
      'Deep',
      'Mine "1" (copy)',
    ]);
    await made.delete();
    expect((await errorOf(tts.voices.getVoice(await made.getId()))).tag).toBe('voice-not-found');
    expect(vendor.account.voices.get(await copy.getId()).samples).toMatchObject([
      { file_name: 'sample-1.wav', mime_type: 'audio/wav', size_bytes: SAMPLE.data.length },
      { file_name: 'sample-2.mp3', mime_type: 'audio/mpeg' },
    ]);
  });

  it('does not send a clone again after a fault that may have made it', async () => {
    const { tts, vendor } = await setUp();
    vendor.next({ status: 500 });
    expect((await errorOf(tts.advanced.createVoiceClone('Mine', [SAMPLE], undefined))).tag).toBe('service-unavailable');
    expect(vendor.requests.filter(({ path }) => path === '/v1/voices/add')).toHaveLength(1);
  });

  it('designs a voice, from nothing or from another', async () => {
    const { tts, vendor } = await setUp();
    const made = await tts.advanced.designVoice('New', WISH);
    expect([await made.getGender(), await made.getDescription()]).toEqual([
      'female',
      expect.stringMatching(/young adult.*Irish.*warm/),
    ]);
    await tts.advanced.designVoice('Newer', { ...WISH, referenceVoice: 'voice2' });
    expect(vendor.requests.at(-2).path).toBe('/v1/text-to-voice/voice2/remix');
  });

  it('converts a recording, and makes a sound effect', async () => {
    const { tts, voice, vendor } = await setUp();
    expect((await tts.advanced.convertVoice(SAMPLE.data, voice, true)).length).toBe(38 * 417);
    expect((await tts.advanced.generateSoundEffect('Rain', 2, 0.25)).length).toBeGreaterThan(76 * 417);
    expect(vendor.requests.at(-1).json()).toEqual({ text: 'Rain', duration_seconds: 2, prompt_influence: 0.25 });
  });

  it('refuses bad input to the studio before paying', async () => {
    const { tts, voice, vendor } = await setUp();
    const { advanced } = tts;
    for (const [call, cause] of [
      [() => advanced.createVoiceClone('Mine', [], undefined), 'at least one'],
      [() => advanced.createVoiceClone('Mine', [{ data: new Uint8Array(50) }], undefined), 'sample 0'],
      [() => advanced.createVoiceClone(' ', [SAMPLE], undefined), 'name'],
      [() => advanced.convertVoice(new Uint8Array(0), voice, undefined), 'empty'],
      [() => advanced.generateSoundEffect('Rain', 31, undefined), '0.5 to 30'],
    ]) {
      expect((await errorOf(call())).val).toContain(cause);
    }
    expect(vendor.requests).toHaveLength(1);
  });

  it('converts a stream an utterance at a time, keeping its silences without paying for them', async () => {
    const { tts, voice, vendor } = await setUp();
    const stream = await tts.streaming.createVoiceConversionStream(voice, as('pcm', 8000));
    const receive = () => stream.receiveConverted();
    const input = wavFile(Buffer.concat([tone(1, 8000), Buffer.alloc(4 * 16_000), tone(1, 8000)]), 8000);
    for (let at = 0; at < 40_000; at += 1000) await stream.sendAudio(input.subarray(at, at + 1000));
    const first = await nextChunk(receive);
    await stream.sendAudio(input.subarray(40_000));
    await stream.finish();
    expect(joined([first, ...(await drain(receive))]).length).toBe(6 * 16_000);
    expect(vendor.said).toHaveLength(2);
    expect(vendor.said.join('').length / 20).toBeLessThan(3.5);
  });

  it('converts a compressed stream when it is finished', async () => {
    const { tts, voice, vendor } = await setUp();
    const stream = await tts.streaming.createVoiceConversionStream(voice, { audioEffects: { noiseReduction: true } });
    await stream.sendAudio(silentMp3(20));
    await stream.sendAudio(silentMp3(20));
    await stream.finish();
    await drain(() => stream.receiveConverted());
    const form = await vendor.requests.at(-1).form();
    expect([form.get('audio').size, form.get('remove_background_noise')]).toEqual([40 * 417, 'true']);
  });
});
