import { statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { audioOf } from '../stand-ins/speech-audio.ts';
import { fromBuild } from '../support/components.ts';
import { as, nextChunk, plain, prose, setUpTts, ssml, startBackend, ttsTarget } from '../support/tts.ts';
import { instantServer } from './support/instant-server.ts';
import { onWasmtime } from './support/on-wasmtime.ts';
import { onEachEngine, race } from './support/race.ts';
import { ENGINES, inTurns, printRow, report, reportAgainst, verdict } from './support/report.ts';
import { TTS_PEERS } from './support/tts-peers.ts';

const voiceOf = (tts, name) => tts.voices.getVoice(ttsTarget(name).voiceId);

it.each(Object.keys(TTS_PEERS))('%s: 1 MB of audio', async (name) => {
  const megabyte = audioOf('x'.repeat(1250), { codec: 'mp3', rate: 44_100, kilobits: 128 });
  const backend = await startBackend(name, { encode: () => megabyte });
  const vendor = await instantServer(backend.vendor);
  await vendor.remember();
  const [peerName, peer] = TTS_PEERS[name]({ ...backend, vendor });
  const times = await race(await onEachEngine(name, { ...backend.env, ...vendor.env }), {
    peer: () => peer('Hello'),
    call: async (tts) => tts.synthesis.synthesize(plain('Hello'), await voiceOf(tts, name), undefined),
    check: ({ audioData }) => expect(audioData.$u8).toBeGreaterThan(990_000),
    rounds: 60,
  });
  reportAgainst(`Synthesise 1 MB, ${name} against ${peerName}`, times, { times: 1.5, addedMs: 15 });
});

it('a batch', async () => {
  const backend = await startBackend('tts-polly', { always: (reply) => sleep(200, reply) });
  const [, peer] = TTS_PEERS['tts-polly'](backend);
  const texts = Array.from({ length: 32 }, (_, index) => `Text ${index}`);
  const inputs = texts.map((text) => plain(text));
  const [oneByOne, ...builds] = await race(await onEachEngine('tts-polly', backend.env), {
    async peer() {
      for (const text of texts) await peer(text);
    },
    call: async (tts) => tts.synthesis.synthesizeBatch(inputs, await voiceOf(tts, 'tts-polly'), undefined),
    check: (results) => expect(results).toHaveLength(32),
    rounds: 3,
  });
  const cells = builds.map(({ median, text }) => {
    const ratio = oneByOne.median / median;
    return `${text}, ${ratio.toFixed(2)} × as fast: ${verdict(ratio >= 3.5)}`;
  });
  printRow("32 texts of 200 ms, tts-polly against Polly's client one by one", '3.5 × as fast', oneByOne.text, ...cells);
});

describe.each(ENGINES)('on %s', (engine) => {
  async function start(name, options?) {
    const tts = await onWasmtime(name, engine, (await startBackend(name, options)).env);
    return { tts, voice: await voiceOf(tts, name) };
  }

  async function processorTime(tts, rounds) {
    const [time] = await inTurns([async () => (await tts.again()).busyMs], rounds);
    return time;
  }

  it.each(['tts-elevenlabs', 'tts-polly', 'tts-deepgram'])('%s: the first chunk', async (name) => {
    let sentAt;
    async function firstBytes({ body }, response) {
      await sleep(33);
      sentAt = Date.now();
      response.write(body.subarray(0, 4096));
    }
    const { tts, voice } = await start(name, { always: firstBytes });
    async function firstChunk() {
      const stream = await tts.streaming.createStream(voice, undefined);
      await stream.sendText(plain('One sentence of a usual length, as a language model writes them. '));
      await nextChunk(stream.receiveChunk);
      const { endedAt } = tts.timing();
      await stream.close();
      return endedAt - sentAt;
    }
    const [delay] = await inTurns([firstChunk], 9);
    const work = `First chunk after the vendor's first bytes, ${name}, ${engine}`;
    report({ work, measured: delay.text, target: 'At most 20 ms', met: delay.median <= 20 });
  });

  it.each([
    ['wav', 16_000, 1],
    ['mulaw', 8000, 2],
    ['flac', 16_000, 1],
    ['wav', 11_025, 1],
    ['wav', 44_100, 2],
    ['flac', 48_000, 2],
  ])('conversion to %s at %i Hz in %i channels', async (format, rate, channels) => {
    const { tts, voice } = await start('tts-polly');
    await tts.synthesis.synthesize(plain('x'.repeat(100)), voice, as(format, rate, channels));
    const time = await processorTime(tts, 3);
    report({
      work: `5 s of Polly's PCM as ${format}, ${rate} Hz, ${channels === 1 ? 'mono' : 'stereo'}, ${engine}`,
      measured: `${time.text} of CPU, ${(5000 / time.median).toFixed(0)} × real time`,
      target: 'At least 5 ×',
      met: time.median <= 1000,
    });
  });

  it.each([
    ['plain text', (length) => plain(prose(length))],
    ['SSML', (length) => ssml(`<speak><s>${prose(length * 0.8).replaceAll('. ', '.</s><s>')}</s></speak>`)],
  ])('checking and splitting %s', async (kind, make) => {
    const { tts, voice } = await start('tts-google');
    async function timeFor(length) {
      await tts.synthesis.validateInput(make(length), voice);
      return (await processorTime(tts, 3)).median;
    }
    const [usual, tenfold] = [await timeFor(19_000), await timeFor(190_000)];
    report({
      work: `Check and split 19,000 characters of ${kind}, then ten times that, ${engine}`,
      measured: `${usual.toFixed(0)} ms, then ${tenfold.toFixed(0)} ms of CPU`,
      target: 'In line with the input',
      met: tenfold <= 15 * usual,
    });
  });
});

// Under jco, where the size of the built component's memory can be read.
it('a book', async () => {
  const { tts, voice, folder } = await setUpTts('tts-elevenlabs', { load: fromBuild });
  await (await tts.advanced.synthesizeLongForm(prose(500_000), voice, '/out/book.mp3', undefined)).getResult();
  const [memory, size] = [await tts.memoryBytes(), statSync(join(folder, 'book.mp3')).size].map((bytes) => bytes / 1e6);
  report({
    work: `A book of 500,000 characters to a file of ${size.toFixed(0)} MB, tts-elevenlabs`,
    measured: `${memory.toFixed(0)} MB of memory`,
    target: 'At most 256 MB',
    met: memory <= 256,
  });
});
