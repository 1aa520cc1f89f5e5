import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { markedMp3, speech } from '../../stand-ins/ear.ts';
import { wavFile } from '../../stand-ins/tones.ts';
import { errorOf } from '../../support/components.ts';
import { expectWords, PCM, SCRIPT, setUp, spokenWav, TARGET_NAMES, TARGETS, WAV } from '../../support/stt.ts';

const ENGLISH = { language: 'en-US' };

describe.each(TARGET_NAMES)('transcribe on %s', (name) => {
  it('gives the text, word times and confidence of a WAV file, and leaves nothing behind', async () => {
    const { transcribe, supports, leftovers } = await setUp(name);
    const { alternatives, metadata } = await transcribe(WAV, ENGLISH);
    const [{ text, confidence, words }] = alternatives;
    expect([text, confidence]).toEqual(['alfa bravo charlie', expect.closeTo(0.75)]);
    expectWords(words, SCRIPT);
    expect(words.map((word) => [word.confidence, word.speakerId])).toEqual(
      Array(3).fill([supports('word-confidence') ? 0.75 : undefined, undefined]),
    );
    expect(metadata).toMatchObject({ durationSeconds: 1.5, audioSizeBytes: WAV.length });
    expect(metadata.language).toMatch(/^en(-US)?$/);
    expect(metadata.requestId).not.toBe('');
    const others = supports('alternatives') && name !== 'aws streaming' ? ['ALFA BRAVO CHARLIE'] : [];
    expect(alternatives.slice(1).map((alternative) => alternative.text)).toEqual(others);
    expect(leftovers()).toEqual([]);
  });

  it('takes raw PCM, and lets the bytes overrule the label', async () => {
    const { transcribe } = await setUp(name);
    expectWords((await transcribe(speech(SCRIPT, 1.5), undefined, PCM)).alternatives[0].words, SCRIPT);
    expectWords((await transcribe(WAV, undefined, { format: 'mp3' })).alternatives[0].words, SCRIPT);
    expectWords((await transcribe(WAV, undefined, { format: 'pcm', sampleRate: 8000 })).alternatives[0].words, SCRIPT);
  });

  if (name !== 'aws streaming') {
    it('takes MP3', async () => {
      const { transcribe } = await setUp(name);
      const { alternatives, metadata } = await transcribe(markedMp3(SCRIPT, 1.5), undefined, { format: 'mp3' });
      expectWords(alternatives[0].words, SCRIPT);
      expect(metadata.durationSeconds).toBeCloseTo(1.5, 1);
    });
  }

  it('gives true sizes to a WAV file whose header has placeholders and a LIST chunk', async () => {
    const { transcribe } = await setUp(name);
    const file = Buffer.concat([
      WAV.subarray(0, 36),
      Buffer.from('LIST\x03\0\0\0abc\0data\0\xff\xff\x7f', 'latin1'),
      WAV.subarray(44),
    ]);
    const { alternatives, metadata } = await transcribe(new Uint8Array(file));
    expectWords(alternatives[0].words, SCRIPT);
    expect(metadata.durationSeconds).toBe(1.5);
  });

  it('sends only the bytes of a view, not the rest of its buffer', async () => {
    const { transcribe } = await setUp(name);
    const buffer = new Uint8Array(Buffer.concat([Buffer.of(0), speech([[0, 'kilo']], 0.5), speech(SCRIPT, 1.5)]));
    expectWords((await transcribe(buffer.subarray(16_001), undefined, PCM)).alternatives[0].words, SCRIPT);
  });

  it('leaves out the words and their confidence when they are switched off', async () => {
    const { transcribe } = await setUp(name);
    expect((await transcribe(WAV, { enableTimestamps: false })).alternatives[0].words).toEqual([]);
    const { words } = (await transcribe(WAV, { enableWordConfidence: false })).alternatives[0];
    expect(words.map((word) => word.confidence)).toEqual([undefined, undefined, undefined]);
  });

  it('numbers speakers in order of first appearance, or warns that it cannot', async () => {
    const { transcribe, supports, component } = await setUp(name);
    const { text, words } = (await transcribe(WAV, { enableSpeakerDiarization: true })).alternatives[0];
    expect(text).toBe('alfa bravo charlie');
    expectWords(words, SCRIPT);
    expect(words.map((word) => word.speakerId)).toEqual(
      supports('speakers') ? ['0', '1', '0'] : Array(3).fill(undefined),
    );
    expect(/diarization is ignored/.test(await component.stderr())).toBe(!supports('speakers'));
  });

  it('masks profanity only when asked, or warns that it cannot', async () => {
    const { transcribe, supports, component } = await setUp(name);
    const rude = spokenWav([[0, 'darn']], 0.5);
    expect((await transcribe(rude, ENGLISH)).alternatives[0].text).toBe('darn');
    const { text } = (await transcribe(rude, { ...ENGLISH, profanityFilter: true })).alternatives[0];
    expect(text).toBe(supports('profanity-filter') ? '****' : 'darn');
    expect(/profanity-filter is ignored/.test(await component.stderr())).toBe(!supports('profanity-filter'));
  });

  it('reports the language that was detected, or warns that it assumed one', async () => {
    const { transcribe, supports, component } = await setUp(name);
    const { language } = (await transcribe(WAV)).metadata;
    expect(language).toMatch(supports('language-detection') ? /^fr(-FR)?$/ : /^en-US$/);
    expect(/en-US is assumed/.test(await component.stderr())).toBe(!supports('language-detection'));
  });

  it.each(['de', 'DE_de'])('understands the language %s', async (language) => {
    const { transcribe, vendor } = await setUp(name);
    expect((await transcribe(WAV, { language })).metadata.language).toMatch(/^de(-DE)?$/);
    expect(vendor.heard.map((request) => request.language)).toEqual([expect.stringMatching(/^de(-DE)?$/)]);
  });

  it.each(['tlh', 'en US&x=1'])('refuses the language %s', async (language) => {
    const { transcribe, leftovers } = await setUp(name);
    expect((await errorOf(transcribe(WAV, { language }))).tag).toBe('unsupported-language');
    expect(leftovers()).toEqual([]);
  });

  it('uses the model that is asked for', async () => {
    const { transcribe, vendor } = await setUp(name);
    const { model } = TARGETS[name];
    expect((await transcribe(WAV, { ...ENGLISH, model })).metadata.model).toBe(model);
    expect(vendor.heard[0].model).toBe(model);
  });

  const hum = new Uint8Array(Int16Array.from({ length: 16_000 }, (_, index) => 300 * Math.sin(index / 9)).buffer);

  it.each([
    ['silence', speech([], 1), undefined],
    ['silence in a given language', speech([], 1), ENGLISH],
    ['a hum', hum, undefined],
  ])('gives one empty alternative for %s', async (_, pcm, options) => {
    const { transcribe } = await setUp(name);
    const { alternatives, metadata } = await transcribe(wavFile(pcm, 16_000), options);
    expect(alternatives).toEqual([{ text: '', confidence: 0, words: [] }]);
    expect(metadata.durationSeconds).toBe(1);
  });

  it('lists its languages once each, with their names', async () => {
    const { component } = await setUp(name);
    const languages = await component.languages.listLanguages();
    const codes = languages.map(({ code }) => code);
    expect(codes).toEqual([...new Set(codes)].sort());
    expect(languages).toContainEqual({
      code: expect.stringMatching(/^de(-DE)?$/),
      name: expect.stringMatching(/^German/),
      nativeName: expect.stringMatching(/^Deutsch/),
    });
  });

  it('describes every function of the interface', async () => {
    const { description } = await setUp(name);
    const wit = readFileSync(new URL('../../../wit/stt/stt.wit', import.meta.url), 'utf8');
    const functions = [...wit.matchAll(/([\w-]+): func/g)].map((match) => match[1]);
    expect(description.functions.map((ability) => ability.name.split('.').at(-1)).sort()).toEqual(functions.sort());
  });
});
