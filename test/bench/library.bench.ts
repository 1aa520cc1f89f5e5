import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { chatter, markedMp3, speech } from '../stand-ins/ear.ts';
import { wavFile } from '../stand-ins/tones.ts';
import { patchbay } from '../support/command.ts';
import { clientOf } from '../support/library/index.ts';
import { TARGETS } from '../support/stt.ts';
import { temporaryFolder } from '../support/tools.ts';
import { prose, startBackend, ttsTarget } from '../support/tts.ts';
import { noise, range } from '../support/vector/values.ts';
import { STORES, startStore } from './support/films.ts';
import { hearNothing } from './support/hear-nothing.ts';
import { instantServer } from './support/instant-server.ts';
import { inTurns, report, reportAgainst, timed } from './support/report.ts';
import { deepgramClient, SPEECH_CLIENTS } from './support/speech-clients.ts';
import { VECTOR_PEERS } from './support/vector-peers.ts';

const ROUNDS = Number(process.env.PATCHBAY_BENCH_ROUNDS ?? 9);

async function compare(work, peer, ours, { rounds, times }) {
  reportAgainst(work, await inTurns([timed(peer), timed(ours)], rounds), { times });
}

/** The longest time for which a timer could not fire, in the least disturbed of three runs. */
async function reportLongestHold(work, call) {
  const holds = [];
  for (let run = 0; run < 3; run++) {
    const delays = monitorEventLoopDelay({ resolution: 1 });
    delays.enable();
    await sleep(5);
    await call();
    await sleep(5);
    delays.disable();
    holds.push(delays.max / 1e6);
  }
  const ms = Math.min(...holds);
  report({
    work: `Longest hold on the event loop: ${work}`,
    measured: `${ms.toFixed(0)} ms`,
    target: '50 ms',
    met: ms <= 50,
  });
}

it.each(STORES)('vector-%s', async (store) => {
  const started = await startStore(store);
  const server = store === 'pgvector' ? started : await instantServer(started);
  const client = await clientOf(`vector-${store}`, server.env);
  const index = { type: store === 'pinecone' ? undefined : 'flat' };
  const films = await client.createCollection('films', { dimension: 1536, metric: 'euclidean', index });
  await server.remember?.();
  const peer = await VECTOR_PEERS[store](server, { pooled: true });
  const random = noise();
  const rows = range(1000).map((n) => ({
    id: String(n),
    values: [...random(1536)],
    about: { title: `Film ${n}`, year: 1950 + (n % 75) },
  }));
  const records = rows.map(({ id, values, about }) => ({ id, vector: values, metadata: about }));
  const upsert = async () => expect(await films.upsert(records)).toEqual({ stored: 1000 });
  await compare(`Upsert 1,000 × 1,536, ${store}`, () => peer.upsert(rows), upsert, { rounds: ROUNDS, times: 0.8 });
  await reportLongestHold(`that upsert, ${store}`, upsert);

  const theirs = () => peer.search(rows[0].values);
  async function ours() {
    const hits = await films.search({ vector: rows[0].values, filter: { year: { $gte: 2022 } } });
    if (hits.length !== 10) throw new Error(`${hits.length} hits`);
  }
  await compare(`One search, ${store}`, theirs, ours, { rounds: 100 * ROUNDS, times: 1.1 });
  const hundred = (search) => () => Promise.all(range(100).map(search));
  await compare(`100 searches at once, ${store}`, hundred(theirs), hundred(ours), { rounds: 2 * ROUNDS, times: 1.2 });
});

async function instantSpeech(name) {
  const backend = await startBackend(name);
  const vendor = await instantServer(backend.vendor);
  await vendor.remember();
  const env = { ...backend.env, ...vendor.env };
  return { backend: { ...backend, vendor, env }, tts: await clientOf(name, env), voice: ttsTarget(name).voiceId };
}

it.each(Object.keys(SPEECH_CLIENTS))('%s', async (name) => {
  const { backend, tts, voice } = await instantSpeech(name);
  const speak = await SPEECH_CLIENTS[name](backend);
  const text = prose(200);
  await compare(
    `Speak 200 characters, ${name} `,
    () => speak(text),
    () => tts.speak(text, { voice }),
    { rounds: 100 * ROUNDS, times: 1.1 },
  );
});

it('stt-deepgram', async () => {
  const standIn = await TARGETS.deepgram.start();
  hearNothing('deepgram', standIn);
  const vendor = await instantServer(standIn);
  await vendor.remember();
  const stt = await clientOf('stt-deepgram', vendor.env);
  const wav = wavFile(speech(chatter(30), 30), 16_000);
  const client = await deepgramClient(vendor);
  const peer = () => client.listen.v1.media.transcribeFile(wav, { model: 'nova-3' });
  await compare('Transcribe 30 s, stt-deepgram', peer, () => stt.transcribe(wav), {
    rounds: 30 * ROUNDS,
    times: 1.1,
  });
});

it('holds the event loop', async () => {
  const { tts, voice } = await instantSpeech('tts-polly');
  const text = prose(12_000);
  await reportLongestHold('10 minutes of speech, converted to 48 kHz FLAC', () =>
    tts.speak(text, { voice, format: 'flac', sampleRate: 48_000 }),
  );

  const store = await clientOf('vector-memory', {});
  const films = await store.createCollection('films', { dimension: 384 });
  const random = noise();
  const records = range(20_000).map((n) => ({ id: String(n), vector: random(384), metadata: { n } }));
  await reportLongestHold('an upsert and a search of 20,000 × 384 in memory', () =>
    films.upsert(records).then(() => films.search({ id: '0' })),
  );

  const recordings = {
    'five minutes of 48 kHz 8-bit WAV, converted and cut': ['google', eightBit(300, 48_000)],
    'an hour of MP3, cut': ['whisper', markedMp3([], 3600)],
  };
  for (const [work, [name, audio]] of Object.entries(recordings)) {
    const standIn = await TARGETS[name].start();
    hearNothing(name, standIn);
    const vendor = await instantServer(standIn);
    await vendor.remember();
    const stt = await clientOf(TARGETS[name].component, vendor.env);
    await reportLongestHold(work, () => stt.transcribe(audio, { language: 'en-US' }));
  }
});

function eightBit(seconds, sampleRate) {
  const file = Buffer.from(wavFile(new Uint8Array(seconds * sampleRate).fill(128), sampleRate));
  file.writeUInt32LE(sampleRate, 28);
  file.writeUInt16LE(1, 32);
  file.writeUInt16LE(8, 34);
  return file;
}

it('starts the command', async () => {
  const { env } = await startBackend('tts-polly');
  const cwd = temporaryFolder().path;
  const speak = async () =>
    expect((await patchbay(['speak', 'Hi', '-p', 'polly', '-o', 'hi.mp3'], { cwd, env })).code).toBe(0);
  const [{ median, text }] = await inTurns([timed(speak)], ROUNDS);
  report({ work: 'patchbay speak on Polly, from start to end', measured: text, target: '500 ms', met: median <= 500 });
});
