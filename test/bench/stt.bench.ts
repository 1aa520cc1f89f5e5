import { it } from 'vitest';
import { compile } from '../../cli/transpiled.ts';
import { wasiImports } from '../../cli/wasi-imports.ts';
import { chatter, speech } from '../stand-ins/ear.ts';
import { wavFile } from '../stand-ins/tones.ts';
import { built, fromBuild } from '../support/components.ts';
import { drain, PCM, setUp } from '../support/stt.ts';
import { interleaved, report, summary } from './report.ts';

// The built components under jco, so each time includes passing the audio to another process and jco's HTTP shim.

const MB = 1_000_000;
const megabytes = (bytes) => `${(bytes / MB).toFixed(0)} MB`;

const TEN_SECONDS = speech(chatter(8), 10);
const talk = (seconds) => Uint8Array.from(Buffer.concat(Array(seconds / 10).fill(TEN_SECONDS)));

/** Replies that say nothing was heard, so that the stand-ins' own listening is not measured. */
const NOTHING = {
  google: { json: {} },
  azure: { json: { phrases: [] } },
  deepgram: { json: { metadata: {}, results: { channels: [] } } },
  whisper: { json: { text: '' } },
};

async function start(name) {
  const target = await setUp(name, { opener: fromBuild, env: { STT_PROVIDER_TIMEOUT: '600' } });
  function answerAndForget() {
    target.vendor.requests.length = 0;
    return NOTHING[name];
  }
  if (NOTHING[name]) target.vendor.next(...Array(10_000).fill(answerAndForget));
  return target;
}

it('passes audio through', async () => {
  const { transcribe, vendor } = await start('deepgram');
  const wav = wavFile(talk(320).subarray(0, 10 * MB), 16_000);
  const refused = new Uint8Array(wav.length);
  const { ours, handOver, peer } = await interleaved({
    ours: () => transcribe(wav),
    handOver: () => transcribe(refused, undefined, { format: 'pcm' }).catch(() => {}),
    peer: async () => (await fetch(`${vendor.url}/v1/listen`, { method: 'POST', body: wav })).json(),
  });
  const net = ours.median - handOver.median;
  report({
    work: 'Transcribe 10 MB, under jco',
    measured: `${ours.text}, of which ${handOver.text} hands the audio in; fetch ${peer.text}`,
    target: 'At most 1.5 × fetch, or 15 ms added',
    met: net <= 1.5 * peer.median || net <= peer.median + 15,
  });
});

it('finds silence', async () => {
  // No request is made, so this runs in our own process, where the processor's time can be read.
  const { transcription } = await (await compile(await built('stt-deepgram')))(wasiImports({ env: {} }));
  // Pauses are looked for in every block, and never found: the slowest case.
  const audio = speech(chatter(29, 0.5), 29);
  const times = Array.from({ length: 15 }, () => {
    const before = process.cpuUsage();
    const stream = transcription.transcribeStream(PCM, undefined);
    stream.sendAudio(audio);
    stream.close();
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000;
  });
  const { median, text } = summary(times.slice(6));
  report({
    work: 'Find silence in 29 s of 16 kHz speech',
    measured: `${text} of processor time, ${(29_000 / median).toFixed(0)} × real time`,
    target: 'At least 100 ×',
    met: 29_000 / median >= 100,
  });
});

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
