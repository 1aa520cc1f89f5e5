import { specChecker } from '../support/openapi.ts';
import { serve } from '../support/server.ts';

// Model-written from Deepgram's spec. Whatever the WAV holds, it hears one word in each half second of it.

const KEY = 'dg-test-key-91ab';
const checkSpec = specChecker('deepgram/spec/openapi.yml');

const refusal = (status, err_code, err_msg) => ({ status, json: { err_code, err_msg, request_id: 'dg-refused' } });

export async function startDeepgramListen() {
  const server = await serve((request) => {
    checkSpec(request);
    const { body, query, headers } = request;
    if (headers.authorization !== `Token ${KEY}`) return refusal(401, 'INVALID_AUTH', 'Invalid credentials.');
    if (body.toString('latin1', 0, 4) !== 'RIFF') {
      return refusal(400, 'Bad Request', 'Bad Request: failed to process audio: corrupt or unsupported data');
    }
    const duration = (body.length - 44) / body.readUInt32LE(28);
    const words = Array.from({ length: Math.floor(duration * 2) }, (_, index) => ({
      word: `word${index}`,
      start: index / 2,
      end: index / 2 + 0.25,
      confidence: 0.75,
      ...(query.has('diarize_model') && { speaker: (index + 1) % 2 }),
    }));
    const alternatives = [{ transcript: words.map(({ word }) => word).join(' '), confidence: 0.5, words }];
    return {
      json: {
        metadata: { request_id: `dg-${body.length}`, duration, model_info: { id: { name: 'general-nova-3' } } },
        results: { channels: [{ alternatives, ...(query.has('detect_language') && { detected_language: 'en' }) }] },
      },
    };
  });
  return { ...server, env: { STT_PROVIDER_ENDPOINT: server.url, DEEPGRAM_API_KEY: KEY } };
}
