import { sttInstance } from '../../shared/stt/component.ts';
import type { SttProvider } from '../../shared/stt/provider.ts';
import { checkOptions, fields } from '../common/arguments.ts';
import type { Described } from '../common/types.ts';
import { sttClient } from '../stt/client.ts';
import type { Stt } from '../stt/types.ts';
import { inProcess } from './backend.ts';
import { clientHost, readEnvironment, SPEECH_CLIENT_FIELDS } from './client-host.ts';
import { described } from './described.ts';

export function sttInProcess(provider: SttProvider, given: unknown): Stt & Described {
  const options = checkOptions(fields(SPEECH_CLIENT_FIELDS), given);
  const outside = clientHost('STT', readEnvironment(options.env), options);
  const instance = sttInstance(provider, outside.host);
  return { ...sttClient(inProcess(instance, outside)), ...described(instance) };
}
