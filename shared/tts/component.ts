import type * as Advanced from 'golem:tts/advanced@1.0.0';
import type * as Streaming from 'golem:tts/streaming@1.0.0';
import type * as Synthesis from 'golem:tts/synthesis@1.0.0';
import type * as Voices from 'golem:tts/voices@1.0.0';
import type * as Info from 'patchbay:info/provider@1.0.0';
import { createDurable } from '../durability/durable.ts';
import type { Host } from '../host/port.ts';
import { infoExport } from '../runtime/describe.ts';
import { exportBoundary, type Implementation } from '../runtime/exports.ts';
import { createInstance } from '../runtime/step-context.ts';
import type { TtsContext } from './context.ts';
import { describeProvider } from './describe.ts';
import { TTS_ERRORS } from './errors.ts';
import { advancedExport } from './exports/advanced.ts';
import { streamingExport } from './exports/streaming.ts';
import { synthesisExport } from './exports/synthesis.ts';
import { voicesExport } from './exports/voices.ts';
import type { TtsProvider } from './provider.ts';

export interface TtsExports {
  readonly voices: Implementation<typeof Voices>;
  readonly synthesis: Implementation<typeof Synthesis>;
  readonly streaming: Implementation<typeof Streaming>;
  readonly advanced: Implementation<typeof Advanced>;
  readonly provider: typeof Info;
}

export function ttsComponent(provider: TtsProvider, host: Host): TtsExports {
  const instance = createInstance(`tts-${provider.name}`, 'TTS', host);
  const call = exportBoundary(instance, TTS_ERRORS);
  const context: TtsContext = { provider, host, call, durable: createDurable(instance), lexicons: new Map() };
  return {
    voices: voicesExport(context),
    synthesis: synthesisExport(context),
    streaming: streamingExport(context),
    advanced: advancedExport(context),
    provider: infoExport(instance, describeProvider(provider)),
  };
}
