import { describe, expect, it } from 'vitest';
import { errorOf } from '../../support/components.ts';
import { plain, setUpTts, TTS_TARGETS } from '../../support/tts.ts';

async function allOf(results) {
  const pages = [];
  while (await results.hasMore()) pages.push(await results.getNext());
  return pages;
}

describe.each(TTS_TARGETS)('$name voices', ({ name, voiceId, voiceCount }) => {
  it('pages through the whole catalogue', async () => {
    const results = await (await setUpTts(name)).tts.voices.listVoices(undefined);
    const pages = await allOf(results);
    expect(pages.length).toBeGreaterThan(1);
    expect(new Set(pages.flat().map(({ id }) => id)).size).toBe(voiceCount);
    expect(await results.getTotalCount()).toBe(voiceCount);
    expect(await results.getNext()).toEqual([]);
  });

  it('filters and searches as a plain predicate would', async () => {
    const { tts } = await setUpTts(name);
    const all = await tts.voices.searchVoices('', undefined);
    const german = all.filter(({ language, gender }) => language.startsWith('de') && gender === 'male');
    expect(german.length).toBeGreaterThan(5);
    expect((await allOf(await tts.voices.listVoices({ language: 'DE_de', gender: 'male' }))).flat()).toEqual(german);
    const found = await tts.voices.searchVoices(voiceId.toUpperCase(), { provider: name.slice(4) });
    expect(found).toEqual(all.filter(({ id }) => id.includes(voiceId)));
    expect(await tts.voices.searchVoices('', { provider: 'another' })).toEqual([]);
    expect((await errorOf(tts.voices.listVoices({ language: 'not a tag' }))).tag).toBe('unsupported-language');
  });

  it('tells the same of a voice by its handle as in the list', async () => {
    const { tts, voice } = await setUpTts(name);
    const listed = await tts.voices.searchVoices(voiceId, { supportsSsml: await voice.supportsSsml() });
    expect(listed.find(({ id }) => id === voiceId)).toMatchObject({
      name: await voice.getName(),
      language: await voice.getLanguage(),
      additionalLanguages: await voice.getAdditionalLanguages(),
      gender: await voice.getGender(),
      quality: await voice.getQuality(),
      provider: await voice.getProviderId(),
    });
  });

  it('names each language, and counts its voices', async () => {
    const { tts } = await setUpTts(name);
    const german = (await tts.voices.listLanguages()).find(({ code }) => code.startsWith('de'));
    expect(german).toMatchObject({
      name: expect.stringMatching(/^German/),
      nativeName: expect.stringMatching(/^Deutsch/),
      voiceCount: (await tts.voices.searchVoices('', { language: 'de' })).length,
    });
  });

  it.each(['absent', '', '..', '../models?x=1', 'a\r\nb: c'])('does not find the voice %j', async (id) => {
    expect((await errorOf((await setUpTts(name)).tts.voices.getVoice(id))).tag).toBe('voice-not-found');
  });

  it('previews as MP3', async () => {
    const { voice, speak } = await setUpTts(name);
    expect(await voice.preview('Hello there')).toEqual((await speak('Hello there')).audioData);
  });

  it('keeps updated settings as defaults, apart from those of a copy', async () => {
    const { tts, voice, vendor } = await setUpTts(name);
    async function sentBy(handle, options?) {
      await tts.synthesis.synthesize(plain('Hi'), handle, options);
      return `${vendor.requests.at(-1).query}${vendor.requests.at(-1).body}`;
    }
    const [usual, slow] = [await sentBy(voice), await sentBy(voice, { voiceSettings: { speed: 0.75 } })];
    expect(slow).not.toBe(usual);
    const copy = await voice.clone();
    await copy.updateSettings({ speed: 0.75 });
    expect([await sentBy(voice), await sentBy(copy)]).toEqual([usual, slow]);
    expect((await errorOf(copy.updateSettings({ speed: 9 }))).tag).toBe('invalid-configuration');
    expect(await sentBy(copy)).toBe(slow);
  });

  it('deletes a copy without touching the original', async () => {
    const { tts, voice } = await setUpTts(name);
    const copy = await voice.clone();
    await copy.delete();
    expect((await errorOf(copy.preview('Hi'))).tag).toBe('voice-not-found');
    expect(await (await tts.voices.getVoice(voiceId)).getId()).toBe(voiceId);
  });
});
