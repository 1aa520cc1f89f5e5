import * as languages from 'golem:stt/languages@1.0.0';
import * as transcription from 'golem:stt/transcription@1.0.0';
import * as vocabularies from 'golem:stt/vocabularies@1.0.0';
import { checkOptions, fields } from '../common/arguments.ts';
import { sttClient } from '../stt/client.ts';
import type { Stt } from '../stt/types.ts';
import { overImports } from './backend.ts';

export * from '../index.ts';

/** A client of the `golem:stt` that this component imports. The settings belong to the provider's component. */
export function createStt(options?: Record<string, never>): Stt {
  checkOptions(fields({}), options);
  return sttClient(overImports({ languages, transcription, vocabularies }, 'STT_PROVIDER_OPTIONS'));
}
