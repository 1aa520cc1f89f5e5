import type * as Languages from 'golem:stt/languages@1.0.0';
import type * as Transcription from 'golem:stt/transcription@1.0.0';
import type * as Vocabularies from 'golem:stt/vocabularies@1.0.0';
import type * as Info from 'patchbay:info/provider@1.0.0';
import { createDurable } from '../durability/durable.ts';
import type { Host } from '../host/port.ts';
import { infoExport } from '../runtime/describe.ts';
import { exportBoundary, type Implementation } from '../runtime/exports.ts';
import { createInstance } from '../runtime/live.ts';
import { unsupported } from '../runtime/unsupported.ts';
import { checkLanguage, parseLanguage } from '../text/language.ts';
import { toAlternatives } from './alternatives.ts';
import { STT_ERRORS } from './errors.ts';
import type { SttProvider } from './provider.ts';
import { checkRecording } from './recording.ts';

export interface SttExports {
  readonly vocabularies: Implementation<typeof Vocabularies>;
  readonly languages: Implementation<typeof Languages>;
  readonly transcription: Implementation<typeof Transcription>;
  readonly provider: typeof Info;
}

export function sttComponent(provider: SttProvider, host: Host): SttExports {
  const instance = createInstance(`stt-${provider.name}`, 'STT', host);
  const call = exportBoundary(instance, STT_ERRORS);
  const durable = createDurable(instance);

  function transcribe(
    audio: Uint8Array,
    config: Transcription.AudioConfig,
    options: Transcription.TranscribeOptions = {},
  ): Promise<Transcription.TranscriptionResult> {
    const request = {
      audio: checkRecording(provider, audio, config),
      language: options.language === undefined ? undefined : checkLanguage(options.language),
      model: options.model,
      speakers: options.enableSpeakerDiarization ?? false,
      profanityFilter: options.profanityFilter ?? false,
      phrases: options.speechContext ?? [],
    };
    const args = { audio, config, options };
    return durable({ name: 'golem:stt/transcription::transcribe', kind: 'read', args }, async (live) => {
      const recognition = await provider.connect(live).recognize(request);
      return {
        alternatives: toAlternatives(recognition.alternatives, options),
        metadata: {
          durationSeconds: recognition.seconds ?? request.audio.seconds ?? 0,
          audioSizeBytes: audio.length,
          requestId: recognition.requestId ?? '',
          model: recognition.model,
          language: parseLanguage(recognition.language ?? '') ?? request.language ?? 'und',
        },
      };
    });
  }

  return {
    vocabularies: { Vocabulary: class {}, createVocabulary: unsupported(call, 'create-vocabulary') },
    languages: { listLanguages: unsupported(call, 'list-languages') },
    transcription: {
      TranscriptionStream: class {},
      transcribe: (audio, config, options) => call(() => transcribe(audio, config, options)),
      transcribeStream: unsupported(call, 'transcribe-stream'),
    },
    provider: infoExport(instance, {
      settings: provider.settings,
      limits: {},
      functions: { 'transcription.transcribe': ['native'] },
      features: Object.fromEntries(provider.containers.map((container) => [`format:${container}`, ['native']])),
    }),
  };
}
