import { expect } from 'vitest';
import { startTranscribe } from '../stand-ins/aws-transcribe.ts';
import { startAzureSpeech } from '../stand-ins/azure-speech.ts';
import { startDeepgramListen } from '../stand-ins/deepgram-listen.ts';
import { speech } from '../stand-ins/ear.ts';
import { startGoogleSpeech } from '../stand-ins/google-speech.ts';
import { wavFile } from '../stand-ins/tones.ts';
import { startWhisper } from '../stand-ins/whisper.ts';
import { open } from './components.ts';

const FILTER = { AWS_TRANSCRIBE_VOCABULARY_FILTER: 'rude-words' };
const aws = { component: 'stt-aws', key: 'AWS_SECRET_ACCESS_KEY', model: 'my-model', env: FILTER };

/** Every way of transcribing. `key` is the setting that holds a credential, and `model` a model to ask for. */
export const TARGETS = {
  google: { component: 'stt-google', start: startGoogleSpeech, key: 'GOOGLE_APPLICATION_CREDENTIALS', model: 'video' },
  azure: { component: 'stt-azure', start: startAzureSpeech, key: 'AZURE_SPEECH_KEY', model: 'https://models.test/1' },
  'aws jobs': { ...aws, start: startTranscribe },
  'aws streaming': { ...aws, start: (options) => startTranscribe({ ...options, bucket: false }) },
  deepgram: { component: 'stt-deepgram', start: startDeepgramListen, key: 'DEEPGRAM_API_KEY', model: 'nova-2' },
  whisper: { component: 'stt-whisper', start: startWhisper, key: 'OPENAI_API_KEY', model: 'gpt-4o-transcribe' },
};

export const TARGET_NAMES = Object.keys(TARGETS);

/** A fresh instance and its vendor. `supports` asks the instance's own `describe`. */
export async function setUp(name, { env, opener = open, ...options } = {}) {
  const target = TARGETS[name];
  const vendor = await target.start(options);
  const component = await opener(target.component, { ...vendor.env, ...target.env, ...env });
  const description = await component.provider.describe();
  return {
    vendor,
    component,
    description,
    supports: (feature) => description.features.find(({ name }) => name === feature).support !== 'unsupported',
    limit: (limit) => Number(description.limits.find(({ name }) => name === limit).value),
    transcribe: (audio, options, config = { format: 'wav' }) =>
      component.transcription.transcribe(audio, config, options),
    openStream: (config = PCM, options) => component.transcription.transcribeStream(config, options),
    leftovers: () => vendor.leftovers?.() ?? [],
  };
}

export const PCM = { format: 'pcm', sampleRate: 16_000 };

export const SCRIPT = [
  [0, 'alfa', 'loud'],
  [0.5, 'bravo', 'soft'],
  [1, 'charlie', 'loud'],
];

export const spokenWav = (script, seconds, sampleRate = 16_000) =>
  wavFile(speech(script, seconds, sampleRate), sampleRate);
export const WAV = spokenWav(SCRIPT, 1.5);

/** Every word once, in order, and at its time. */
export function expectWords(words, script, tolerance = 0.02) {
  expect(words.map(({ text }) => text)).toEqual(script.map(([, word]) => word));
  const late = words.filter(({ startTime, endTime }, index) => {
    const [start] = script[index];
    return Math.abs(startTime - start) > tolerance || Math.abs(endTime - start - 0.3) > tolerance;
  });
  expect(late).toEqual([]);
}

export async function sendInChunks(stream, bytes, size) {
  for (let offset = 0; offset < bytes.length; offset += size)
    await stream.sendAudio(bytes.slice(offset, offset + size));
}

/** Finishes a stream, and gives all that is left to read. */
export async function drain(stream) {
  await stream.finish();
  const results = [];
  for (let next = await stream.receiveAlternative(); next; next = await stream.receiveAlternative()) results.push(next);
  return results;
}

export async function nextResult(stream) {
  for (;;) {
    const result = await stream.receiveAlternative();
    if (result) return result;
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}
