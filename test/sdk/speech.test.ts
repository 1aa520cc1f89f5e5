import { describe, expect, it } from 'vitest';
import { startDeepgramListen } from '../stand-ins/deepgram-listen.ts';
import { speech } from '../stand-ins/ear.ts';
import { clientOf, subpath } from '../support/library/index.ts';
import { SCRIPT, WAV } from '../support/stt.ts';
import { startBackend, TTS_TARGETS } from '../support/tts.ts';

async function setUp(name) {
  const backend = await startBackend(name);
  return { ...backend, tts: await clientOf(name, backend.env) };
}

describe.each(TTS_TARGETS)('$name', ({ name, voiceId }) => {
  it('picks a voice for the language', async () => {
    const { tts } = await setUp(name);
    const languageOf = async (options) =>
      (await tts.getVoice((await tts.speak('Hallo', options)).voice)).language.slice(0, 2);
    expect([await languageOf(), await languageOf({ language: 'de' }), await languageOf({ language: 'de-AT' })]).toEqual(
      ['en', 'de', 'de'],
    );
  });

  it('finds a voice by its name in any case, and keeps its defaults under every name', async () => {
    const { tts, vendor } = await setUp(name);
    const voice = await tts.getVoice(voiceId);
    const sent = async (options) => {
      expect((await tts.speak('Hi', options)).voice).toBe(voiceId);
      return `${vendor.requests.at(-1).query}${vendor.requests.at(-1).body}`;
    };
    const slow = await sent({ voice, speed: 0.75 });
    await tts.updateVoice(voice, { speed: 0.75 });
    expect([await sent({ voice: voice.name.toUpperCase() }), await sent({ voice: voiceId })]).toEqual([slow, slow]);
  });

  it('gives plain data, and audio that fills its own buffer', async () => {
    const { tts } = await setUp(name);
    const { audio, ...rest } = await tts.speak('Hi there', { voice: voiceId, timestamps: true });
    expect([audio.buffer.byteLength, rest.mediaType]).toEqual([audio.length, 'audio/mpeg']);
    for (const result of [rest, await tts.listVoices(), tts.describe()])
      expect(JSON.parse(JSON.stringify(result))).toStrictEqual(result);
  });
});

it('takes any voice of a vendor whose voices speak every language, and otherwise says that there is none', async () => {
  await expect((await setUp('tts-elevenlabs')).tts.speak('Habari', { language: 'sw' })).resolves.toHaveProperty(
    'audio',
  );
  await expect((await setUp('tts-polly')).tts.speak('Habari', { language: 'sw' })).rejects.toThrow(
    'voice-not-found: no voice speaks sw',
  );
});

describe('transcribe', () => {
  const samples = new Int16Array(speech(SCRIPT, 1.5).buffer);
  it.each([
    ['a Buffer inside a larger one', Buffer.concat([Buffer.alloc(3), WAV]).subarray(3)],
    ['an ArrayBuffer', Uint8Array.from(WAV).buffer],
    ['a Blob', new Blob([WAV])],
    ['a File', new File([WAV], 'talk.wav')],
    ['an Int16Array', samples, 16_000],
    ['a Float32Array', Float32Array.from(samples, (value) => value / 32_768), 16_000],
  ])('takes %s', async (_, audio, sampleRate?) => {
    const stt = await clientOf('stt-deepgram', (await startDeepgramListen()).env);
    const transcript = await stt.transcribe(audio, { sampleRate });
    expect(transcript).toMatchObject({
      text: 'alfa bravo charlie',
      seconds: 1.5,
      words: [{ start: 0, end: 0.3 }, {}, {}],
    });
    expect(JSON.parse(JSON.stringify(transcript))).toStrictEqual(transcript);
  });
});

it('captions refuse a transcript that has no word times', async () => {
  const { toSrt } = await subpath('index');
  expect(() => toSrt({ text: 'Hello', words: [] })).toThrow('transcript has no word times');
  expect(() => toSrt('Hello')).toThrow('transcript must be a transcript, or its words');
});
