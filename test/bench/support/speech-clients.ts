import { createRequire } from 'node:module';
import { buffer } from 'node:stream/consumers';
import { npmPackages } from '../../support/tools.ts';
import { TTS_PEERS } from './tts-peers.ts';

async function vendorPackage(name) {
  const folder = await npmPackages('speech-clients', '@elevenlabs/elevenlabs-js@2.77.0', '@deepgram/sdk@5.13.0');
  return createRequire(`${folder}/`)(name);
}

export async function deepgramClient({ env, url }) {
  const { DeepgramClient } = await vendorPackage('@deepgram/sdk');
  return new DeepgramClient({ apiKey: env.DEEPGRAM_API_KEY, baseUrl: url });
}

/** Each vendor's own client, as a function that speaks a text. */
export const SPEECH_CLIENTS = {
  async 'tts-elevenlabs'({ env, vendor }) {
    const { ElevenLabsClient } = await vendorPackage('@elevenlabs/elevenlabs-js');
    const client = new ElevenLabsClient({ apiKey: env.ELEVENLABS_API_KEY, baseUrl: vendor.url });
    const options = { modelId: 'eleven_multilingual_v2', outputFormat: 'mp3_44100_128' };
    return async (text) => buffer(await client.textToSpeech.convert('voice1', { text, ...options }));
  },
  async 'tts-deepgram'({ vendor }) {
    const client = await deepgramClient(vendor);
    const options = { model: 'aura-2-voice1-en', encoding: 'mp3' };
    return async (text) => (await client.speak.v1.audio.generate({ text, ...options })).arrayBuffer();
  },
  'tts-polly': (backend) => TTS_PEERS['tts-polly'](backend)[1],
  'tts-google': (backend) => TTS_PEERS['tts-google'](backend)[1],
};
