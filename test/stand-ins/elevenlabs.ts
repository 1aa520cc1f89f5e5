import { createHash } from 'node:crypto';
import { specChecker } from '../support/openapi.ts';
import { serve } from '../support/server.ts';
import { silentMp3, tone } from './tones.ts';

// Model-written from ElevenLabs' spec. It speaks each character for a twentieth of a second.

const KEY = 'xi-test-key-5f1c';
const MOST_CHARACTERS = 10_000;
const checkSpec = specChecker('elevenlabs/spec/openapi-2026-08-tts.json');

const VOICES = Array.from({ length: 230 }, (_, index) => ({
  voice_id: `voice${index}`,
  name: `Voice ${index}`,
  category: index % 10 === 9 ? 'cloned' : 'premade',
  labels: {
    gender: index % 2 ? 'male' : 'female',
    language: index % 5 ? 'en' : 'de',
    use_case: index < 3 ? 'news' : 'narration',
  },
}));

const refusal = (status, code, message) => ({ status, json: { detail: { status: code, message } } });
const noSuchVoice = (id) => refusal(400, 'voice_not_found', `A voice for the voice_id ${id} was not found.`);

function speak(request) {
  const { text } = request.json();
  if (text.length > MOST_CHARACTERS) {
    return refusal(
      400,
      'max_character_limit_exceeded',
      `This request exceeds the limit of ${MOST_CHARACTERS} characters.`,
    );
  }
  const [codec, rate] = request.query.get('output_format').split('_');
  const seconds = text.length / 20;
  const audio = {
    mp3: () => silentMp3(text.length * 2),
    pcm: () => tone(seconds, Number(rate)),
    ulaw: () => Buffer.alloc(seconds * 8000, 0xff),
  };
  return { body: audio[codec](), headers: { 'request-id': createHash('md5').update(text).digest('hex') } };
}

export async function startElevenLabs() {
  const server = await serve((request) => {
    checkSpec(request);
    if (request.headers['xi-api-key'] !== KEY) return refusal(401, 'invalid_api_key', 'Invalid API key');
    if (request.path === '/v2/voices') {
      const start = Number(request.query.get('next_page_token') ?? 0);
      const end = start + Math.min(100, Number(request.query.get('page_size') ?? 10));
      const more = end < VOICES.length;
      return { json: { voices: VOICES.slice(start, end), has_more: more, next_page_token: more ? String(end) : null } };
    }
    const id = decodeURIComponent(request.path.split('/')[3]);
    const voice = VOICES.find(({ voice_id }) => voice_id === id);
    if (!voice) return noSuchVoice(id);
    return request.method === 'GET' ? { json: voice } : speak(request);
  });
  return { ...server, env: { TTS_PROVIDER_ENDPOINT: server.url, ELEVENLABS_API_KEY: KEY } };
}
