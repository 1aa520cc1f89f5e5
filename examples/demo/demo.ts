import { buildComponents } from '../../scripts/build/build.ts';
import { toTarget } from '../../scripts/build/catalogue.ts';
import { messageOf } from '../../shared/errors/failure.ts';
import { searchCountries } from './countries.ts';
import { speak, transcribe } from './speech.ts';

const [audioFile = 'dist/demo.wav'] = process.argv.slice(2);

try {
  console.log('== Build');
  await buildComponents(
    ['vector-pgvector', 'tts-elevenlabs', 'stt-deepgram'].map((name) => toTarget(name)),
    console.log,
  );
  console.log('\n== Search, with vector-pgvector.wasm');
  await searchCountries();
  console.log('\n== Speak, with tts-elevenlabs.wasm');
  const wav = await speak(audioFile);
  console.log('\n== Transcribe, with stt-deepgram.wasm');
  await transcribe(wav);
} catch (thrown) {
  console.error(`The demo failed: ${messageOf(thrown)}`);
  process.exitCode = 1;
}
