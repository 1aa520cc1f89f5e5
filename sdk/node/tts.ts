import { ttsInstance } from '../../shared/tts/component.ts';
import type { TtsProvider } from '../../shared/tts/provider.ts';
import { checkOptions, fields } from '../common/arguments.ts';
import type { Described } from '../common/types.ts';
import { ttsClient } from '../tts/client.ts';
import type { Tts } from '../tts/types.ts';
import { inProcess } from './backend.ts';
import { clientHost, readEnvironment, SPEECH_CLIENT_FIELDS } from './client-host.ts';
import { described } from './described.ts';

export function ttsInProcess(provider: TtsProvider, given: unknown): Tts & Described {
  const options = checkOptions(fields(SPEECH_CLIENT_FIELDS), given);
  const outside = clientHost('TTS', readEnvironment(options.env), options);
  const instance = ttsInstance(provider, outside.host);
  return { ...ttsClient(inProcess(instance, outside)), ...described(instance) };
}
