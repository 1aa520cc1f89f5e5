import type * as Languages from 'golem:stt/languages@1.0.0';
import type * as Transcription from 'golem:stt/transcription@1.0.0';
import type * as Vocabularies from 'golem:stt/vocabularies@1.0.0';
import type * as Info from 'patchbay:info/provider@1.0.0';
import { createDurable } from '../durability/durable.ts';
import type { Host } from '../host/port.ts';
import { infoExport } from '../runtime/describe.ts';
import { exportBoundary, type Implementation } from '../runtime/exports.ts';
import { createInstance } from '../runtime/live.ts';
import { factsOf } from './describe.ts';
import { STT_ERRORS } from './errors.ts';
import { listLanguages } from './languages.ts';
import { OpenStreams } from './open-streams.ts';
import type { SttProvider } from './provider.ts';
import { openStream, TranscriptionStream } from './stream.ts';
import { transcribe } from './transcribe.ts';
import { Vocabulary } from './vocabulary.ts';

export interface SttExports {
  readonly vocabularies: Implementation<typeof Vocabularies>;
  readonly languages: Implementation<typeof Languages>;
  readonly transcription: Implementation<typeof Transcription>;
  readonly provider: typeof Info;
}

export function sttComponent(provider: SttProvider, host: Host): SttExports {
  const instance = createInstance(`stt-${provider.name}`, 'STT', host);
  const call = exportBoundary(instance, STT_ERRORS);
  const context = { provider, call, durable: createDurable(instance) };
  const streams = new OpenStreams();
  return {
    vocabularies: {
      Vocabulary,
      createVocabulary: (name, phrases) => call(() => new Vocabulary(context, name, phrases)),
    },
    languages: { listLanguages: () => call(() => listLanguages(context)) },
    transcription: {
      TranscriptionStream,
      transcribe: (audio, config, options = {}) => call(() => transcribe(context, audio, config, options)),
      transcribeStream: (config, options = {}) => call(() => openStream(context, streams, config, options)),
    },
    provider: infoExport(instance, factsOf(provider)),
  };
}
