import { describe, expect, it } from 'vitest';
import { samplesOf, secondsOf } from '../../stand-ins/speech-audio.ts';
import { wavFile } from '../../stand-ins/tones.ts';
import { errorOf } from '../../support/components.ts';
import {
  as,
  gate,
  infoOf,
  inTextOrder,
  plain,
  prose,
  sameBytes,
  setUpTts,
  ssml,
  TTS_TARGETS,
} from '../../support/tts.ts';

describe.each(TTS_TARGETS)('$name synthesis', ({ name }) => {
  it('gives WAV with one true header, and counts in code points', async () => {
    const text = 'Hello there, 🌍 again';
    const { audioData, metadata } = await (await setUpTts(name)).speak(text, as('wav', 16_000));
    expect(sameBytes(audioData, wavFile(samplesOf(text, 16_000), 16_000))).toBe(true);
    expect(metadata).toMatchObject({ characterCount: 20, wordCount: 4, audioSizeBytes: audioData.length });
    expect(metadata.durationSeconds).toBeCloseTo(1);
  });

  it('gives every format that it lists, and refuses the others', async () => {
    const { voice, speak, vendor } = await setUpTts(name);
    const marks = {
      mp3: '\xff',
      wav: 'RIFF',
      flac: 'fLaC',
      'ogg-opus': 'OggS',
      aac: '\xff',
      pcm: '',
      mulaw: '',
      alaw: '',
    };
    const supported = await voice.getSupportedFormats();
    expect(supported).toEqual(expect.arrayContaining(['mp3', 'wav', 'flac', 'pcm', 'mulaw', 'alaw']));
    for (const [format, mark] of Object.entries(marks)) {
      const call = speak('Twenty characters ok', as(format));
      if (!supported.includes(format)) {
        expect(await errorOf(call)).toEqual({ tag: 'unsupported-operation', val: expect.stringContaining(format) });
        continue;
      }
      const { audioData, metadata } = await call;
      const bytes = Buffer.from(audioData).toString('latin1');
      expect([bytes.startsWith(mark), bytes.lastIndexOf('RIFF')], format).toEqual([true, format === 'wav' ? 0 : -1]);
      expect(metadata.durationSeconds, format).toBeCloseTo(1, 1);
    }
    expect(vendor.said).toHaveLength(supported.length);
  });

  it.each([
    ['pcm', 11_025, 1, 22_050],
    ['pcm', 48_000, 2, 192_000],
    ['mulaw', 8000, 2, 16_000],
    ['alaw', 12_000, 1, 12_000],
  ])('gives a second of %s at %i Hz in %i channels as %i bytes', async (format, rate, channels, size) => {
    const { audioData } = await (await setUpTts(name)).speak('Twenty characters ok', as(format, rate, channels));
    expect(audioData.length).toBe(size);
  });

  it('speaks long text in pieces side by side, and joins them in order', async () => {
    const { speak, vendor } = await setUpTts(name);
    const second = gate();
    vendor.around(
      (reply) => second.opened.then(() => reply),
      (reply, response) => response.once('finish', second.open) && reply,
    );
    const text = prose(11_000);
    const result = await speak(text, as('wav', 8000));
    const pieces = inTextOrder(vendor.said, text);
    expect(pieces.join('')).toBe(text);
    expect(pieces.every((piece) => /story\.\s*$/.test(piece))).toBe(true);
    const samples = Buffer.concat(pieces.map((piece) => samplesOf(piece, 8000)));
    expect(sameBytes(result.audioData, wavFile(samples, 8000))).toBe(true);
    expect(infoOf(result).requests).toBe(vendor.requests.filter(({ method }) => method === 'POST').length);
  });

  it('joins MP3 with no tag or summary frame left inside', async () => {
    const text = prose(5500);
    const { audioData, metadata } = await (await setUpTts(name)).speak(text);
    expect(Buffer.from(audioData).toString('latin1')).not.toMatch(/ID3|Info/);
    expect(metadata.durationSeconds).toBeCloseTo(secondsOf(text), 1);
  });

  it('keeps long SSML in any script within the limit, and well-formed', async () => {
    const { speak, vendor } = await setUpTts(name);
    const lines = Array.from({ length: 130 }, (_, n) => `第${n}の文です & नमस्ते مرحبا 👩‍👩‍👧。`);
    const body = lines.map((line) => `<s>${line.replace('&', '&amp;')}</s>`).join('');
    await speak(ssml(`<speak><prosody rate="90%">${body}</prosody></speak>`));
    const numberOf = (piece) => Number(/\d+/.exec(piece));
    const said = vendor.said.toSorted((a, b) => numberOf(a) - numberOf(b));
    expect(said.length).toBeGreaterThan(1);
    expect(said.join('').trim()).toBe(lines.join(' '));
    expect(vendor.requests.filter(({ method }) => method === 'POST')).toHaveLength(said.length);
  });

  it('honours breaks and substitutions, in SSML or as silence', async () => {
    const { speak, vendor, voice } = await setUpTts(name);
    const markup = '<sub alias="World Wide Web">WWW</sub><break time="1.5s"/>done';
    const result = await speak(ssml(`<speak>${markup}</speak>`), as('pcm', 8000));
    if (await voice.supportsSsml()) {
      expect(vendor.requests.at(-1).body.toString()).toContain(JSON.stringify(`<speak>${markup}</speak>`));
      expect(infoOf(result).warnings).toEqual([]);
    } else {
      const expected = [samplesOf('World Wide Web', 8000), Buffer.alloc(24_000), samplesOf('done', 8000)];
      expect(sameBytes(result.audioData, Buffer.concat(expected))).toBe(true);
      expect(infoOf(result).warnings).toEqual([expect.stringContaining('no SSML')]);
    }
  });

  it('keeps plain text as text, whatever goes around it', async () => {
    const { speak, vendor } = await setUpTts(name);
    const text = `a < b & "c" </speak><audio src='x'/>`;
    await speak(text, { voiceSettings: { speed: 1.125 }, enableWordTiming: true });
    expect(vendor.said).toEqual([text]);
  });

  it('runs a batch side by side, and returns it in order', async () => {
    const { tts, voice, vendor } = await setUpTts(name);
    const all = gate();
    const held = (reply) => all.opened.then(() => reply);
    vendor.around(held, held, held, (reply) => all.open() ?? reply);
    const texts = ['one', 'two two', 'three three three', 'four', 'five five'];
    const results = await tts.synthesis.synthesizeBatch(
      texts.map((text) => plain(text)),
      voice,
      as('pcm', 8000),
    );
    expect(results.map(({ audioData }, at) => sameBytes(audioData, samplesOf(texts[at], 8000)))).toEqual(
      texts.map(() => true),
    );
    expect(await tts.synthesis.synthesizeBatch([], voice, undefined)).toEqual([]);
  });

  it('warns of what it ignores, in the result and in the log', async () => {
    const { speak, tts } = await setUpTts(name);
    const result = await speak('Hi', { audioEffects: { bassBoost: true }, context: { emotion: 'glad' } });
    expect(infoOf(result).warnings).toEqual([
      expect.stringContaining('emotion'),
      expect.stringContaining('bass-boost'),
    ]);
    expect(await tts.stderr()).toMatch(/WARN.*bass-boost/);
  });

  it('refuses bad input with its own error, before paying', async () => {
    const { tts, voice, speak, vendor } = await setUpTts(name);
    const sent = vendor.requests.length;
    for (const [input, options, tag, cause] of [
      [' \n', {}, 'invalid-text', 'empty'],
      [ssml('<speak><break/></speak>'), {}, 'invalid-text', 'empty'],
      [ssml('<speak>Hi <b>there</speak>'), {}, 'invalid-ssml', '<b>'],
      [ssml('<!DOCTYPE a [<!ENTITY b "c">]><speak>&b;</speak>'), {}, 'invalid-ssml', 'never expanded'],
      [plain('Hi', 'not a tag'), {}, 'unsupported-language', 'not a tag'],
      ['Hi', { voiceSettings: { speed: 3 } }, 'invalid-configuration', 'speed'],
      ['Hi', { voiceSettings: { stability: Number.NaN } }, 'invalid-configuration', 'stability'],
      ['Hi', as('wav', 96_000), 'invalid-configuration', '48000'],
      ['Hi', as('wav', 8000, 6), 'invalid-configuration', 'channels'],
      ['Hi', as('mp3', undefined, 2), 'unsupported-operation', 'mono'],
    ]) {
      expect(await errorOf(speak(input, options))).toEqual({ tag, val: expect.stringContaining(cause) });
    }
    const tooMuchAudio = await errorOf(speak(prose(30_000), as('wav', 48_000, 2)));
    expect([tooMuchAudio.tag, Math.round(tooMuchAudio.val / 1000)]).toEqual(['text-too-long', 21]);
    expect(await errorOf(speak('a'.repeat(200_001)))).toEqual({ tag: 'text-too-long', val: 200_000 });
    expect(await errorOf(tts.synthesis.synthesizeBatch([plain('Hi'), plain('')], voice, undefined))).toEqual({
      tag: 'invalid-text',
      val: expect.stringContaining('input 1'),
    });
    expect(vendor.requests).toHaveLength(sent);
  });

  it('validates without sending anything', async () => {
    const { tts, voice, vendor } = await setUpTts(name);
    const sent = vendor.requests.length;
    const validate = (input) => tts.synthesis.validateInput(input, voice);
    expect(await validate(plain('Hello 🌍'))).toMatchObject({
      isValid: true,
      characterCount: 7,
      warnings: [],
      errors: [],
    });
    expect(await validate(ssml('<speak>Hi'))).toMatchObject({
      isValid: false,
      errors: [expect.stringContaining('closed')],
    });
    const long = await validate(plain(prose(6000)));
    expect(long.warnings).toEqual([expect.stringContaining('requests')]);
    expect(long.estimatedDuration).toBeGreaterThan(300);
    expect(vendor.requests).toHaveLength(sent);
  });
});
