import type * as Advanced from 'golem:tts/advanced@1.0.0';
import type * as Streaming from 'golem:tts/streaming@1.0.0';
import type * as Synthesis from 'golem:tts/synthesis@1.0.0';
import type * as Voices from 'golem:tts/voices@1.0.0';
import type * as Info from 'patchbay:info/provider@1.0.0';
import { createDurable } from '../durability/durable.ts';
import type { Host } from '../host/port.ts';
import { type Abilities, infoExport } from '../runtime/describe.ts';
import { exportBoundary, type Implementation } from '../runtime/exports.ts';
import { createInstance } from '../runtime/live.ts';
import { unsupported } from '../runtime/unsupported.ts';
import { TTS_ERRORS } from './errors.ts';
import { supportedFormats } from './formats.ts';
import type { TtsProvider } from './provider.ts';
import { synthesisExport } from './synthesis.ts';
import { voicesExport } from './voices.ts';

export interface TtsExports {
  readonly voices: Implementation<typeof Voices>;
  readonly synthesis: Implementation<typeof Synthesis>;
  readonly streaming: Implementation<typeof Streaming>;
  readonly advanced: Implementation<typeof Advanced>;
  readonly provider: typeof Info;
}

const FUNCTIONS: Abilities = {
  'voices.list-voices': ['native'],
  'voices.get-voice': ['native'],
  'voices.search-voices': ['emulated', 'Filters the whole catalogue.'],
  'synthesis.synthesize': ['native', "Plain text within the vendor's limit."],
};

export function ttsComponent(provider: TtsProvider, host: Host): TtsExports {
  const instance = createInstance(`tts-${provider.name}`, 'TTS', host);
  const call = exportBoundary(instance, TTS_ERRORS);
  const context = { provider, call, durable: createDurable(instance) };
  return {
    voices: voicesExport(context),
    synthesis: synthesisExport(context),
    streaming: {
      SynthesisStream: class {},
      VoiceConversionStream: class {},
      createStream: unsupported(call, 'create-stream'),
      createVoiceConversionStream: unsupported(call, 'create-voice-conversion-stream'),
    },
    advanced: {
      PronunciationLexicon: class {},
      LongFormOperation: class {},
      createVoiceClone: unsupported(call, 'create-voice-clone'),
      designVoice: unsupported(call, 'design-voice'),
      convertVoice: unsupported(call, 'convert-voice'),
      generateSoundEffect: unsupported(call, 'generate-sound-effect'),
      createLexicon: unsupported(call, 'create-lexicon'),
      synthesizeLongForm: unsupported(call, 'synthesize-long-form'),
    },
    provider: infoExport(instance, {
      settings: provider.settings,
      limits: {},
      functions: FUNCTIONS,
      features: Object.fromEntries(supportedFormats(provider).map((format) => [`format:${format}`, ['native']])),
    }),
  };
}
