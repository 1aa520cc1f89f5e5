import { deepgram } from '../../components/tts-deepgram/provider.ts';
import type { Described, SpeechClientOptions } from '../common/types.ts';
import { ttsInProcess } from '../node/tts.ts';
import type { Tts } from '../tts/types.ts';

export * from '../index.ts';

export function createTts(options?: SpeechClientOptions): Tts & Described {
  return ttsInProcess(deepgram, options);
}
