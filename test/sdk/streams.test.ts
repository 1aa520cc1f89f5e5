import { getEventListeners, once } from 'node:events';
import { createReadStream } from 'node:fs';
import { PassThrough } from 'node:stream';
import { describe, expect, it } from 'vitest';
import { startDeepgramListen } from '../stand-ins/deepgram-listen.ts';
import { speech } from '../stand-ins/ear.ts';
import { samplesOf } from '../stand-ins/speech-audio.ts';
import { tone, wavFile } from '../stand-ins/tones.ts';
import { clientOf } from '../support/library/index.ts';

import { gate, prose, sameBytes, startBackend } from '../support/tts.ts';

const PCM = { voice: 'voice1', format: 'pcm', sampleRate: 8000 };
const forEver = new Promise(() => {});

async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

const audioOf = (chunks) => Buffer.concat(chunks.map(({ audio }) => audio));

async function setUp() {
  const { vendor, env } = await startBackend('tts-elevenlabs');
  return { vendor, tts: await clientOf('tts-elevenlabs', env) };
}

describe('a stream of speech', () => {
  it('gives audio while its source is still waiting', async () => {
    const { tts } = await setUp();
    const heard = gate();
    async function* tokens() {
      yield* ['Hel', 'lo. ', 'And'];
      await heard.opened;
      yield ' more.';
    }
    const chunks = [];
    for await (const chunk of tts.stream(tokens(), PCM)) heard.open(chunks.push(chunk));
    expect(
      sameBytes(audioOf(chunks), Buffer.concat(['Hello. ', 'And more.'].map((text) => samplesOf(text, 8000)))),
    ).toBe(true);
  });

  it('keeps a character whole that two tokens divide', async () => {
    const { vendor, tts } = await setUp();
    await collect(tts.stream('Go 🌍 now'.split(''), PCM));
    expect(vendor.said).toEqual(['Go 🌍 now']);
  });

  it.each(['leaving the loop', 'its signal'])('is ended by %s, with its request and its source', async (how) => {
    const { vendor, tts } = await setUp();
    const [stalled, ended, controller] = [gate(), gate(), new AbortController()];
    const hook = (reply, response, text) =>
      text.startsWith('One') ? reply : stalled.open({ hungUp: once(response, 'close') });
    vendor.around(hook, hook);
    const items = ['One. Two. Th'];
    const source = {
      [Symbol.asyncIterator]: () => ({
        next: () => (items.length > 0 ? { value: items.pop() } : forEver),
        return: ended.open,
      }),
    };
    const chunks = tts.stream(source, { ...PCM, signal: controller.signal });
    await chunks.next();
    const { hungUp } = await stalled.opened;
    if (how === 'its signal') controller.abort();
    else await chunks.return();
    await Promise.all([hungUp, ended.opened]);
    expect(await chunks.next().catch(({ name }) => name)).toEqual(how === 'its signal' ? 'AbortError' : { done: true });
  });

  it('throws what its source throws, and names an item that is not text', async () => {
    const { tts } = await setUp();
    async function* broken() {
      yield 'Hello. ';
      throw new Error('the model failed');
    }
    await expect(collect(tts.stream(broken(), PCM))).rejects.toThrow('the model failed');
    await expect(collect(tts.stream([{ text: 'Hi' }], PCM))).rejects.toThrow('each item of text must be a string');
  });

  const QUIET_SOURCES = {
    'a Node stream'() {
      const source = new PassThrough({ encoding: 'utf8' });
      source.write('Hello there. And ');
      return { source, ended: new Promise((resolve) => source.on('close', () => resolve('ended'))) };
    },
    'a web stream'() {
      const { open, opened } = gate();
      const source = new ReadableStream({
        start: (sink) => sink.enqueue('Hello there. And '),
        cancel: () => open('ended'),
      });
      return { source, ended: opened };
    },
  };

  describe.each(Object.keys(QUIET_SOURCES))('from %s that has gone quiet', (kind) => {
    it('ends the source when the loop is left', async () => {
      const [{ tts }, { source, ended }] = [await setUp(), QUIET_SOURCES[kind]()];
      for await (const _ of tts.stream(source, PCM)) break;
      expect(await ended).toBe('ended');
    });

    it('ends the source when there is no such voice', async () => {
      const [{ tts }, { source, ended }] = [await setUp(), QUIET_SOURCES[kind]()];
      await expect(collect(tts.stream(source, { voice: 'Nobody' }))).rejects.toMatchObject({ code: 'voice-not-found' });
      expect(await ended).toBe('ended');
    });

    it('is ended by closing the client', async () => {
      const [{ tts }, { source, ended }] = [await setUp(), QUIET_SOURCES[kind]()];
      const chunks = tts.stream(source, PCM);
      await chunks.next();
      const rest = collect(chunks).catch(({ message }) => message);
      await new Promise((resolve) => setTimeout(resolve, 200));
      await tts.close();
      expect([await rest, await ended]).toEqual(['invalid-params: the client is closed', 'ended']);
    });
  });

  it('throws the error of a file that cannot be opened', async () => {
    const { tts } = await setUp();
    await expect(collect(tts.stream(createReadStream('no such file', 'utf8'), PCM))).rejects.toThrow('ENOENT');
  });

  it('adds one listener to a signal that many share', async () => {
    const { tts } = await setUp();
    const { signal } = new AbortController();
    const streams = Array.from({ length: 12 }, () =>
      tts.stream(QUIET_SOURCES['a Node stream']().source, { ...PCM, signal }),
    );
    await Promise.all(streams.map((chunks) => chunks.next()));
    expect(getEventListeners(signal, 'abort')).toHaveLength(1);
    await Promise.all(streams.map((chunks) => chunks.return()));
    expect(getEventListeners(signal, 'abort')).toHaveLength(0);
  });

  it('reads an endless source only so far ahead', async () => {
    const { tts } = await setUp();
    const paragraph = `${prose(1000)} `;
    let read = 0;
    function* endless() {
      for (;;) yield paragraph.repeat(Math.sign(++read));
    }
    let chunks = 0;
    for await (const _ of tts.stream(endless(), PCM)) if (++chunks === 200) break;
    expect(read).toBeLessThan(70);
  });

  it('is not ended by there being many others', async () => {
    const { tts } = await setUp();
    const all = await Promise.all(Array.from({ length: 70 }, () => collect(tts.stream('Hi.', PCM))));
    expect(new Set(all.map((chunks) => audioOf(chunks).length))).toEqual(new Set([samplesOf('Hi.', 8000).length]));
  });

  it('can be a recording in another voice', async () => {
    const { tts } = await setUp();
    const chunks = await collect(tts.convertVoiceStream([wavFile(tone(1, 8000), 8000)], PCM));
    expect(audioOf(chunks).length).toBeGreaterThan(0);
  });
});

it('a stream of audio gives an utterance while the microphone is open, though that reuses its buffer', async () => {
  const stt = await clientOf('stt-deepgram', (await startDeepgramListen()).env);
  const heard = gate();
  const buffer = new Uint8Array(3200);
  function* frames(pcm) {
    for (let at = 0; at < pcm.length; at += buffer.length) {
      buffer.set(pcm.subarray(at, at + buffer.length));
      yield buffer;
    }
  }
  async function* microphone() {
    yield* frames(speech([[0.1, 'alfa']], 2));
    await heard.opened;
    yield* frames(speech([[0.5, 'bravo']], 1));
  }
  const words = [];
  for await (const utterance of stt.stream(microphone(), { sampleRate: 16_000 }))
    heard.open(words.push(...utterance.words));
  expect(words).toMatchObject([
    { text: 'alfa', start: expect.closeTo(0.1, 1) },
    { text: 'bravo', start: expect.closeTo(2.5, 1) },
  ]);
});
