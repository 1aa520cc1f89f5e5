import * as advanced from 'golem:tts/advanced@1.0.0';
import * as streaming from 'golem:tts/streaming@1.0.0';
import * as synthesis from 'golem:tts/synthesis@1.0.0';
import * as voices from 'golem:tts/voices@1.0.0';
import { checkOptions, fields } from '../common/arguments.ts';
import { ttsClient } from '../tts/client.ts';
import type { Tts } from '../tts/types.ts';
import { overImports } from './backend.ts';

export * from '../index.ts';

/** A client of the `golem:tts` that this component imports. The settings belong to the provider's component. */
export function createTts(options?: Record<string, never>): Tts {
  checkOptions(fields({}), options);
  return ttsClient(overImports({ voices, synthesis, streaming, advanced }, 'TTS_PROVIDER_OPTIONS'));
}
