import { expect, it } from 'vitest';
import { chatter, speech } from '../stand-ins/ear.ts';
import { wavFile } from '../stand-ins/tones.ts';
import { fromBuild } from '../support/components.ts';
import { drain, PCM, setUp, TARGETS } from '../support/stt.ts';
import { hearNothing } from './support/hear-nothing.ts';
import { instantServer } from './support/instant-server.ts';
import { onWasmtime } from './support/on-wasmtime.ts';
import { onEachEngine, race } from './support/race.ts';
import { ENGINES, inTurns, report, reportAgainst } from './support/report.ts';

const MB = 1_000_000;
const megabytes = (bytes) => `${(bytes / MB).toFixed(0)} MB`;

const TEN_SECONDS = speech(chatter(8), 10);
const talk = (seconds) => Uint8Array.from(Buffer.concat(Array(seconds / 10).fill(TEN_SECONDS)));

function formOf(field, wav) {
  const form = new FormData();
  form.append(field, new Blob([wav]), 'audio.wav');
  return form;
}

const BODIES = {
  deepgram: (wav) => wav,
  azure: (wav) => formOf('audio', wav),
  whisper: (wav) => formOf('file', wav),
  google: (wav) =>
    JSON.stringify({ audio: { content: Buffer.from(wav.buffer, wav.byteOffset, wav.length).toString('base64') } }),
};

it.each(Object.keys(BODIES))('transcribes one request on %s', async (name) => {
  const standIn = await TARGETS[name].start();
  hearNothing(name, standIn);
  const vendor = await instantServer(standIn);
  await vendor.remember();
  // Google takes a minute in one request, which at its highest rate is little more than this.
  const [size, rate] = name === 'google' ? [5, 48_000] : [10, 16_000];
  const wav = wavFile(talk(320).subarray(0, size * MB), rate);
  const times = await race(await onEachEngine(`stt-${name}`, vendor.env), {
    peer: async () => (await fetch(vendor.url, { method: 'POST', body: BODIES[name](wav) })).json(),
    call: ({ transcription }) => transcription.transcribe(wav, { format: 'wav' }, undefined),
    check: ({ metadata }) => expect(metadata.audioSizeBytes).toBe(wav.length),
    rounds: 40,
  });
  reportAgainst(`Transcribe ${size} MB, stt-${name} against fetch`, times, { times: 1.5, addedMs: 15 });
});

it.each(ENGINES)('finds silence on %s', async (engine) => {
  const stt = await onWasmtime('stt-deepgram', engine, (await TARGETS.deepgram.start()).env);
  // Pauses are looked for in every block, and never found: the slowest case.
  const audio = speech(chatter(29, 0.5), 29);
  async function sendAudio() {
    const stream = await stt.transcription.transcribeStream(PCM, undefined);
    await stream.sendAudio(audio);
    const { ms } = stt.timing();
    await stream.close();
    return ms;
  }
  const [{ median, text }] = await inTurns([sendAudio], 9);
  report({
    work: `Find silence in 29 s of 16 kHz speech, ${engine}`,
    measured: `${text}, ${(29_000 / median).toFixed(0)} × real time`,
    target: 'At least 100 ×',
    met: 29_000 / median >= 100,
  });
});

/** Under jco, where the size of the built component's memory can be read. */
async function start(name) {
  const target = await setUp(name, { opener: fromBuild, env: { STT_PROVIDER_TIMEOUT: '600' } });
  hearNothing(name, target.vendor);
  return target;
}

it.each(['deepgram', 'azure', 'whisper', 'google', 'aws jobs'])('transcribes an hour on %s', async (name) => {
  const { transcribe, component } = await start(name);
  const wav = wavFile(talk(3600), 16_000);
  await transcribe(wav);
  const memory = await component.memoryBytes();
  report({
    work: `An hour of 16 kHz WAV (${megabytes(wav.length)}), ${name}`,
    measured: `${megabytes(memory)} of memory, ${(memory / wav.length).toFixed(1)} ×`,
    target: 'At most 3 ×',
    met: memory <= 3 * wav.length,
  });
});

it('streams for two hours', async () => {
  const { openStream, component } = await start('deepgram');
  const stream = await openStream(PCM);
  const memories = [];
  for (let seconds = 10; seconds <= 7200; seconds += 10) {
    await stream.sendAudio(TEN_SECONDS);
    await stream.receiveAlternative();
    if (seconds % 2400 === 0) memories.push(await component.memoryBytes());
  }
  await drain(stream);
  report({
    work: 'A stream’s memory after 40, 80 and 120 minutes',
    measured: memories.map(megabytes).join(', '),
    target: 'Does not grow',
    met: memories[2] <= 1.05 * memories[0],
  });
});
