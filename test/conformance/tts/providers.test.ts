import { describe, expect, it } from 'vitest';
import { errorOf } from '../../support/components.ts';
import { as, infoOf, inTextOrder, plain, prose, setUpTts, ssml } from '../../support/tts.ts';

const IPA = [{ word: 'read', pronunciation: '/ɹɛd/' }];
const lastBody = ({ requests }) => requests.at(-1).json();

describe('tts-polly', () => {
  it('picks an engine that the voice has, and names them for one that it lacks', async () => {
    const { tts, speak, vendor } = await setUpTts('tts-polly');
    await speak('Hi');
    expect(lastBody(vendor)).toMatchObject({ Engine: 'neural', TextType: 'text' });
    await tts.synthesis.synthesize(plain('नमस्ते', 'hi'), await tts.voices.getVoice('Aditi'), undefined);
    expect(lastBody(vendor)).toMatchObject({ Engine: 'standard', LanguageCode: 'hi-IN' });
    expect(await errorOf(speak('Hi', { modelVersion: 'long-form' }))).toEqual({
      tag: 'model-not-found',
      val: expect.stringContaining('neural, standard, generative'),
    });
    expect((await errorOf(speak(plain('Hallo', 'de')))).tag).toBe('unsupported-language');
    expect((await tts.voices.searchVoices('', { language: 'zh' })).map(({ id }) => id)).toEqual(['Zhiyu']);
  });

  it('sends settings as prosody, with pitch only to the standard engine', async () => {
    const { speak, vendor } = await setUpTts('tts-polly');
    const voiceSettings = { speed: 0.5, pitch: -12, volume: 6 };
    await speak('Hi', { voiceSettings, modelVersion: 'standard' });
    expect(lastBody(vendor).Text).toBe('<speak><prosody rate="50%" pitch="-50%" volume="+6dB">Hi</prosody></speak>');
    expect(infoOf(await speak('Hi', { voiceSettings })).warnings).toEqual([expect.stringContaining('pitch')]);
  });

  it('cuts slow speech shorter, so that Polly does not cut it off', async () => {
    const { speak } = await setUpTts('tts-polly');
    expect(infoOf(await speak(prose(2900))).requests).toBe(1);
    expect(infoOf(await speak(prose(2900), { voiceSettings: { speed: 0.25 } })).requests).toBeGreaterThan(1);
  });

  it('reads a mark that is cut in the middle of a character', async () => {
    const { tts, voice, vendor } = await setUpTts('tts-polly');
    vendor.next({ body: Buffer.from('{"time":370,"type":"word","start":14,"end":18,"value":"\xbc\xd0"}\n', 'latin1') });
    const marks = await tts.synthesis.getTimingMarks(plain('Привет мир'), voice);
    expect(marks.at(-1)).toMatchObject({ markType: 'word', textOffset: 7, startTimeSeconds: expect.closeTo(0.37) });
  });

  it('keeps one stored copy of a lexicon, and puts it back if it goes missing', async () => {
    const { tts, speak, vendor } = await setUpTts('tts-polly');
    const lexicon = await tts.advanced.createLexicon('any name at all!', 'en-US', IPA);
    await lexicon.addEntry('SQL', 'sequel');
    expect([...vendor.lexicons.values()]).toEqual([expect.stringMatching(/<phoneme>ɹɛd.*<alias>sequel/s)]);
    vendor.lexicons.clear();
    await speak('SQL');
    expect([lastBody(vendor).Text, vendor.said]).toEqual(['SQL', ['sequel']]);
  });

  it('works a lexicon that is too large for Polly into the text', async () => {
    const { tts, speak, vendor } = await setUpTts('tts-polly');
    const filler = Array.from({ length: 1000 }, (_, n) => ({ word: `word${n}`, pronunciation: 'filler' }));
    await tts.advanced.createLexicon('large', 'en-US', [...IPA, ...filler]);
    await speak('I read it');
    expect(lastBody(vendor).Text).toBe('<speak>I <phoneme alphabet="ipa" ph="ɹɛd">read</phoneme> it</speak>');
  });
});

describe('tts-google', () => {
  it('sends no field that the caller did not set, nor one that the voice refuses', async () => {
    const { speak, vendor } = await setUpTts('tts-google', { voiceId: 'en-US-Chirp3-HD-Aoede' });
    await speak('Hi');
    expect(lastBody(vendor).audioConfig).toEqual({ audioEncoding: 'MP3', sampleRateHertz: 24_000 });
    expect(infoOf(await speak('Hi', { voiceSettings: { pitch: 2 } })).warnings).toEqual([
      expect.stringContaining('pitch'),
    ]);
  });

  it('splits a sentence that the voice finds too long at its clauses, and never sends it twice', async () => {
    const { speak, vendor } = await setUpTts('tts-google', { voiceId: 'es-ES-Neural2-A' });
    const text = Array.from({ length: 20 }, (_, n) => `y luego vino la parte número ${n}`).join(', ');
    const { metadata } = await speak(text, as('wav'));
    expect(inTextOrder(vendor.said, text).join('')).toBe(text);
    expect(vendor.said.slice(0, -1).every((piece) => piece.endsWith(', '))).toBe(true);
    expect(metadata.durationSeconds).toBeCloseTo(text.length / 20);
    expect(new Set(vendor.requests.map(({ body }) => `${body}`)).size).toBe(vendor.requests.length);
  });

  it('gives a Gemini voice a model, and the context as its prompt', async () => {
    const { speak, vendor } = await setUpTts('tts-google', { voiceId: 'Achernar' });
    await speak(plain('Hallo', 'de-DE'), { context: { emotion: 'glad' } });
    expect(lastBody(vendor)).toMatchObject({
      input: { prompt: 'Emotion: glad.' },
      voice: { languageCode: 'de-DE', modelName: expect.stringContaining('gemini') },
    });
  });

  it('sends IPA beside the text in American English, and inside the SSML elsewhere', async () => {
    const { tts, speak, vendor } = await setUpTts('tts-google');
    await tts.advanced.createLexicon('a', 'en', [...IPA, { word: 'unused', pronunciation: '/a/' }]);
    await tts.advanced.createLexicon('b', 'es', IPA);
    await speak('I read it');
    expect(lastBody(vendor).input.customPronunciations.pronunciations).toEqual([
      { phrase: 'read', pronunciation: 'ɹɛd', phoneticEncoding: 'PHONETIC_ENCODING_IPA' },
    ]);
    await tts.synthesis.synthesize(plain('read'), await tts.voices.getVoice('es-ES-Neural2-A'), undefined);
    expect(lastBody(vendor).input).toEqual({ ssml: '<speak><phoneme alphabet="ipa" ph="ɹɛd">read</phoneme></speak>' });
  });

  it('signs in once, and again when the token is refused', async () => {
    const { speak, auth } = await setUpTts('tts-google');
    await speak(prose(11_000));
    expect(auth.requests).toHaveLength(1);
    auth.revoke();
    await speak('Hi');
    expect(auth.requests).toHaveLength(2);
  });
});

describe('tts-deepgram', () => {
  it('asks for bare samples, and names no container for MP3', async () => {
    const { speak, vendor } = await setUpTts('tts-deepgram');
    await speak('One. Two.', as('mulaw'));
    await speak('One. Two.', as('mp3'));
    expect(vendor.requests.slice(1).map(({ query }) => query.get('container'))).toEqual(['none', null]);
  });

  it('cuts a run of breaks to a minute, and says so', async () => {
    const { speak } = await setUpTts('tts-deepgram');
    const result = await speak(ssml(`<speak>Hi${'<break time="10s"/>'.repeat(500)}</speak>`), as('mulaw'));
    expect(result.metadata.durationSeconds).toBeCloseTo(60.1);
    expect(infoOf(result).warnings).toContainEqual(expect.stringContaining('60 seconds'));
  });

  it('warns that it cannot take IPA, only where the word occurs', async () => {
    const { tts, speak } = await setUpTts('tts-deepgram');
    await tts.advanced.createLexicon('a', 'en', IPA);
    expect(infoOf(await speak('I read it')).warnings).toEqual([expect.stringContaining('"read"')]);
    expect(infoOf(await speak('Ready')).warnings).toEqual([]);
  });
});
