import { whisper } from '../../components/stt-whisper/provider.ts';
import type { Described, SpeechClientOptions } from '../common/types.ts';
import { sttInProcess } from '../node/stt.ts';
import type { Stt } from '../stt/types.ts';

export * from '../index.ts';

export function createStt(options?: SpeechClientOptions): Stt & Described {
  return sttInProcess(whisper, options);
}
