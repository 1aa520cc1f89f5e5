import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { PollyClient, SynthesizeSpeechCommand } from '@aws-sdk/client-polly';
import { NodeHttpHandler } from '@smithy/node-http-handler';
import { afterAll, beforeAll, it } from 'vitest';
import { CACHE, ROOT } from '../../scripts/build/catalogue.ts';
import { componentize } from '../../scripts/build/componentize.ts';
import { audioOf } from '../stand-ins/speech-audio.ts';
import { fromBuild } from '../support/components.ts';
import { googleClients } from '../support/google-tts-sdk.ts';
import { serve } from '../support/server.ts';
import { run as runProgram, wasmtime as wasmtimePath } from '../support/tools.ts';
import { as, plain, prose, setUpTts, ssml, startBackend, ttsTarget } from '../support/tts.ts';
import { report, summary } from './report.ts';

const ROUNDS = 7;

let control;
let wasmtime;
let handOver;
let onOutcome;

beforeAll(async () => {
  const output = join(CACHE, 'bench/tts-driver.wasm');
  const world = ['export driver: interface { run: func(url: string); }'];
  await componentize({ entry: join(ROOT, 'test/bench/tts-driver.ts'), host: 'wasi', world, output });
  control = await serve(
    (request) =>
      new Promise((resolve) => {
        handOver = (json) => resolve({ json });
        onOutcome(request.json());
      }),
  );
  const ready = nextOutcome();
  wasmtime = runProgram(await wasmtimePath(), ['run', '-S', 'http', '--invoke', `run("${control.url}")`, output]);
  await Promise.race([ready, wasmtime]);
});

afterAll(async () => {
  handOver?.({});
  await wasmtime;
  await control.close();
});

function nextOutcome() {
  return new Promise((resolve) => {
    onOutcome = resolve;
  });
}

/** The time that the thread which runs the component has spent on a processor. Only Linux tells. */
function processorMs() {
  const file = `/proc/${wasmtime.child.pid}/schedstat`;
  return existsSync(file) ? Number.parseInt(readFileSync(file, 'utf8'), 10) / 1e6 : performance.now();
}

/** Starts a provider's stand-in. `run(job)` does one job on Wasmtime, and gives `{ ms, busyMs }`. */
async function onWasmtime(name, options?) {
  const backend = await startBackend(name, options);
  async function run(job) {
    const next = nextOutcome();
    const before = processorMs();
    handOver({ ...job, name, env: backend.env, voiceId: ttsTarget(name).voiceId });
    const outcome = await Promise.race([next, wasmtime]);
    if (outcome.error) throw new Error(JSON.stringify(outcome.error));
    return { ...outcome, busyMs: processorMs() - before };
  }
  return { ...backend, run };
}

/** Each contender gives its own time. They take turns, and the first round only warms up. */
async function inTurns(contenders, rounds = ROUNDS) {
  const times = contenders.map(() => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [index, measure] of contenders.entries()) times[index].push(await measure());
  }
  return times.map((samples) => summary(samples.slice(1)));
}

const timed = (work) => async () => {
  const start = performance.now();
  await work();
  return performance.now() - start;
};

const PEERS = {
  'tts-elevenlabs': ({ env, vendor }) => [
    'fetch',
    async (text) => {
      const headers = { 'xi-api-key': env.ELEVENLABS_API_KEY, 'content-type': 'application/json' };
      const body = JSON.stringify({ text, model_id: 'eleven_multilingual_v2' });
      const url = `${vendor.url}/v1/text-to-speech/voice1?output_format=mp3_44100_128`;
      await (await fetch(url, { method: 'POST', headers, body })).arrayBuffer();
    },
  ],
  'tts-polly': ({ env, vendor }) => {
    const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey, AWS_SESSION_TOKEN } = env;
    const credentials = { accessKeyId, secretAccessKey, sessionToken: AWS_SESSION_TOKEN };
    const config = { credentials, region: env.AWS_REGION, endpoint: vendor.url, defaultsMode: 'standard' };
    // The SDK's default handler for Polly speaks HTTP/2 alone.
    const client = new PollyClient({ ...config, requestHandler: new NodeHttpHandler() });
    const input = { VoiceId: 'Joanna', Engine: 'neural', OutputFormat: 'mp3', SampleRate: '24000' };
    const speak = (Text) => client.send(new SynthesizeSpeechCommand({ ...input, Text }));
    return ["Polly's client", async (text) => (await speak(text)).AudioStream.transformToByteArray()];
  },
  'tts-google': (backend) => {
    const { speech } = googleClients(backend);
    const voice = { name: 'en-US-Neural2-C', languageCode: 'en-US' };
    const audioConfig = { audioEncoding: 'MP3' };
    return ["Google's client", (text) => speech.synthesizeSpeech({ input: { text }, voice, audioConfig })];
  },
};

it.each(Object.keys(PEERS))('%s: 1 MB of audio', async (name) => {
  const megabyte = audioOf('x'.repeat(1250), { codec: 'mp3', rate: 44_100, kilobits: 128 });
  const backend = await onWasmtime(name, { encode: () => megabyte });
  const [peerName, peer] = PEERS[name](backend);
  const [ours, theirs] = await inTurns([
    async () => (await backend.run({ kind: 'synthesize', text: 'Hello' })).ms,
    timed(() => peer('Hello')),
  ]);
  report({
    work: `Synthesise 1 MB of MP3, ${name}`,
    measured: `${ours.text}; ${peerName} ${theirs.text}`,
    target: 'At most 1.5 ×, or 15 ms added',
    met: ours.median <= Math.max(1.5 * theirs.median, theirs.median + 15),
  });
});

it('a batch', async () => {
  const backend = await onWasmtime('tts-polly', { always: (reply) => sleep(200, reply) });
  const [, peer] = PEERS['tts-polly'](backend);
  const texts = Array.from({ length: 32 }, (_, index) => `Text ${index}`);
  const oneByOne = timed(async () => {
    for (const text of texts) await peer(text);
  });
  const [ours, theirs] = await inTurns([async () => (await backend.run({ kind: 'batch', texts })).ms, oneByOne], 1);
  const ratio = theirs.median / ours.median;
  report({
    work: '32 texts of 200 ms each, tts-polly',
    measured: `${ours.median.toFixed(0)} ms, ${ratio.toFixed(1)} × as fast as Polly's client one by one`,
    target: 'At least 3.5 ×',
    met: ratio >= 3.5,
  });
});

it.each(['tts-elevenlabs', 'tts-polly', 'tts-deepgram'])('%s: the first chunk', async (name) => {
  let sentAt;
  async function firstBytes({ body }, response) {
    await sleep(33);
    sentAt = Date.now();
    response.write(body.subarray(0, 4096));
  }
  const { run } = await onWasmtime(name, { always: firstBytes });
  const [delay] = await inTurns([async () => (await run({ kind: 'firstChunk' })).at - sentAt]);
  const work = `First chunk after the vendor's first bytes, ${name}`;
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
  const { run } = await onWasmtime('tts-polly');
  const job = { kind: 'synthesize', text: 'x'.repeat(100), options: as(format, rate, channels) };
  const [time] = await inTurns([async () => (await run(job)).busyMs], 3);
  report({
    work: `5 s of Polly's PCM as ${format}, ${rate} Hz, ${channels === 1 ? 'mono' : 'stereo'}`,
    measured: `${time.text} of CPU, ${(5000 / time.median).toFixed(0)} × real time`,
    target: 'At least 5 ×',
    met: time.median <= 1000,
  });
});

it.each([
  ['plain text', (length) => plain(prose(length))],
  ['SSML', (length) => ssml(`<speak><s>${prose(length * 0.8).replaceAll('. ', '.</s><s>')}</s></speak>`)],
])('checking and splitting %s', async (kind, make) => {
  const { run } = await onWasmtime('tts-google');
  const sizes = [19_000, 190_000].map(
    (length) => async () => (await run({ kind: 'validate', input: make(length) })).busyMs,
  );
  const [usual, tenfold] = await inTurns(sizes, 1);
  report({
    work: `Check and split 19,000 characters of ${kind}, then ten times that`,
    measured: `${usual.median.toFixed(0)} ms, then ${tenfold.median.toFixed(0)} ms of CPU`,
    target: 'In line with the input',
    met: tenfold.median <= 15 * usual.median,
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
