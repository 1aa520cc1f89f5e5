import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { load } from '../../sdk/load/load.ts';
import type { Environment } from '../../shared/config/settings.ts';
import { startService } from './service.ts';

const SENTENCE = 'You can change the company that you work with by changing one file.';

function isSet(name: string): boolean {
  return Boolean(process.env[name]?.trim());
}

async function withLocalServer<T>(module: string, use: (url: string) => Promise<T>): Promise<T> {
  const service = await startService(import.meta.url, module);
  return use(service.url).finally(service.close);
}

export function speak(file: string): Promise<Uint8Array> {
  if (isSet('ELEVENLABS_API_KEY')) {
    console.log('Speaking through ElevenLabs.');
    return speakWith(process.env, file);
  }
  console.log(
    "ELEVENLABS_API_KEY is not set, so a local server answers in ElevenLabs' protocol, with an eSpeak voice.",
  );
  return withLocalServer('espeak-service', (url) =>
    speakWith({ TTS_PROVIDER_ENDPOINT: url, ELEVENLABS_API_KEY: 'none-needed' }, file),
  );
}

async function speakWith(env: Environment, file: string): Promise<Uint8Array> {
  const { voices, synthesis } = await load('tts-elevenlabs', { env });
  const [first] = voices.listVoices({ language: 'en' }).getNext();
  if (!first) throw new Error('the account has no English voice');
  const { audioData, metadata } = synthesis.synthesize(
    { content: SENTENCE, textType: 'plain' },
    voices.getVoice(first.id),
    {
      audioConfig: { format: 'wav', sampleRate: 22_050 },
    },
  );
  writeFileSync(file, audioData);
  console.log(`  ${first.name} said "${SENTENCE}"\n  Play ${file} (${metadata.durationSeconds.toFixed(1)} s).`);
  return audioData;
}

export async function transcribe(wav: Uint8Array): Promise<void> {
  if (isSet('DEEPGRAM_API_KEY')) {
    console.log('Transcribing that file through Deepgram.');
    await transcribeWith(process.env, wav);
  } else if (spawnSync('python3', ['-c', 'import pocketsphinx']).status === 0) {
    console.log("DEEPGRAM_API_KEY is not set, so a local server answers in Deepgram's protocol, with PocketSphinx.");
    console.log('It is a small recogniser, and mishears much of a synthetic voice.');
    await withLocalServer('sphinx-service', (url) =>
      transcribeWith({ STT_PROVIDER_ENDPOINT: url, DEEPGRAM_API_KEY: 'none-needed' }, wav),
    );
  } else {
    console.log(
      'Nothing was transcribed. Set DEEPGRAM_API_KEY, or install a local recogniser: pip install pocketsphinx',
    );
  }
}

async function transcribeWith(env: Environment, wav: Uint8Array): Promise<void> {
  const { transcription } = await load('stt-deepgram', { env });
  const [best] = transcription.transcribe(wav, { format: 'wav' }, { language: 'en-US' }).alternatives;
  console.log(`  Heard: "${best?.text}"`);
  console.log(`  ${best?.words.map(({ text, startTime }) => `${text}@${startTime.toFixed(2)}`).join(' ')}`);
}
