import { closable } from '../common/backend.ts';
import { advancedCalls } from './advanced.ts';
import type { TtsBackend } from './backend.ts';
import { longFormCalls } from './long-form.ts';
import { streamingCalls } from './streams.ts';
import { synthesisCalls } from './synthesis.ts';
import type { Tts } from './types.ts';
import { VoiceCache } from './voice-cache.ts';
import { voiceCalls } from './voices.ts';

export function ttsClient(backend: TtsBackend): Tts {
  const cache = new VoiceCache(backend);
  return {
    ...synthesisCalls(backend, cache),
    ...streamingCalls(backend, cache),
    ...voiceCalls(backend, cache),
    ...advancedCalls(backend, cache),
    ...longFormCalls(backend, cache),
    ...closable(() => backend.close().then(() => cache.close())),
  };
}
