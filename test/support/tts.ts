import { startS3 } from '../stand-ins/aws-s3.ts';
import { startDeepgramSpeak } from '../stand-ins/deepgram-speak.ts';
import { startElevenLabs } from '../stand-ins/elevenlabs.ts';
import { startGoogleAuth } from '../stand-ins/google-auth.ts';
import { startGoogleTts } from '../stand-ins/google-tts.ts';
import { startPolly } from '../stand-ins/polly.ts';
import { open, testingBuilds } from './components.ts';
import { temporaryFolder } from './tools.ts';

/** Each provider joins the suites with one line: its stand-in, an English voice, and how many voices it has. */
export const TTS_TARGETS = [
  { name: 'tts-elevenlabs', start: startElevenLabs, voiceId: 'voice1', voiceCount: 230 },
  { name: 'tts-polly', start: startPolly, voiceId: 'Joanna', voiceCount: 120 },
  { name: 'tts-google', start: startGoogleTts, voiceId: 'en-US-Neural2-C', voiceCount: 120 },
  { name: 'tts-deepgram', start: startDeepgramSpeak, voiceId: 'aura-2-voice1-en', voiceCount: 120 },
];

export const ttsTarget = (name) => TTS_TARGETS.find((target) => target.name === name);

export const plain = (content, language?) => ({ content, textType: 'plain', language });
export const ssml = (content) => ({ content, textType: 'ssml' });
export const as = (format, sampleRate?, channels?) => ({ audioConfig: { format, sampleRate, channels } });
export const infoOf = ({ metadata }) => JSON.parse(metadata.providerInfo);

/** A vendor's stand-in, with both object stores and a folder for long form. */
export async function startBackend(name, options = {}) {
  const [auth, s3] = [await startGoogleAuth(), await startS3()];
  const storage = await startS3({ refusal: auth.refusal });
  const vendor = await ttsTarget(name).start({ auth, s3, storage, ...options });
  const folder = temporaryFolder();
  const env = { ...auth.env, ...s3.env, GOOGLE_STORAGE_ENDPOINT: storage.url, ...vendor.env };
  const close = () => Promise.all([auth, s3, storage, vendor, folder].map((part) => part.close()));
  return { vendor, auth, s3, storage, env, close, folder: folder.path, directories: { '/out': folder.path } };
}

/** `first` answers the search for the voice. `out` is the folder as the component sees it. */
export async function setUpTts(name, { env, voiceId = ttsTarget(name).voiceId, load = open, first, ...options } = {}) {
  const backend = await startBackend(name, options);
  if (first) backend.vendor.next(first);
  const tts = await load(name, { ...backend.env, ...env }, { directories: backend.directories });
  const voice = await tts.voices.getVoice(voiceId);
  const speak = (input, more?) =>
    tts.synthesis.synthesize(typeof input === 'string' ? plain(input) : input, voice, more);
  return { ...backend, tts, voice, speak, out: testingBuilds || load !== open ? '/out' : backend.folder };
}

/** Calls `receive` until the final chunk. */
export async function drain(receive) {
  const chunks = [];
  while (!chunks.at(-1)?.isFinal) {
    const chunk = await receive();
    if (chunk) chunks.push(chunk);
  }
  return chunks;
}

export async function nextChunk(receive) {
  for (;;) {
    const chunk = await receive();
    if (chunk) return chunk;
  }
}

export const joined = (chunks) => Buffer.concat(chunks.map(({ data }) => data));

/** Numbered sentences, in paragraphs of ten, of about this many characters in all. */
export function prose(length) {
  let text = '';
  for (let n = 1; text.length < length; n++)
    text += `This is sentence number ${n} of the story.${n % 10 ? ' ' : '\n\n'}`;
  return text.trim();
}

/** What the vendor said, in the order in which it stands in the text. */
export const inTextOrder = (said, text) => said.toSorted((a, b) => text.indexOf(a) - text.indexOf(b));

/** Comparing megabytes with `toEqual` is slow, and its report is unreadable. */
export const sameBytes = (a, b) => Buffer.compare(a, b) === 0;

export function gate() {
  let open;
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { open, opened };
}
