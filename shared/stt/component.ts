import type * as Languages from 'golem:stt/languages@1.0.0';
import type * as Transcription from 'golem:stt/transcription@1.0.0';
import type * as Vocabularies from 'golem:stt/vocabularies@1.0.0';
import type * as Info from 'patchbay:info/provider@1.0.0';
import { createDurable } from '../durability/durable.ts';
import type { Host } from '../host/port.ts';
import type { ScopedExports } from '../runtime/call-scope.ts';
import { infoExport } from '../runtime/describe.ts';
import { exportBoundary, type Implementation } from '../runtime/exports.ts';
import { createInstance } from '../runtime/step-context.ts';
import type { SttContext } from './context.ts';
import { describeProvider } from './describe.ts';
import { STT_ERRORS } from './errors.ts';
import { languagesExport } from './exports/languages.ts';
import { transcriptionExport } from './exports/transcription.ts';
import { vocabulariesExport } from './exports/vocabularies.ts';
import type { SttProvider } from './provider.ts';
import { OpenStreams } from './streams/open-streams.ts';

export interface SttExports {
  readonly vocabularies: Implementation<typeof Vocabularies>;
  readonly languages: Implementation<typeof Languages>;
  readonly transcription: Implementation<typeof Transcription>;
  readonly provider: typeof Info;
}

export function sttInstance(provider: SttProvider, host: Host): ScopedExports<SttExports> {
  const instance = createInstance(`stt-${provider.name}`, 'STT', host);
  const call = exportBoundary(instance, STT_ERRORS);
  const info = infoExport(instance, describeProvider(provider));
  const sharedStreams = new OpenStreams();
  return (scope) => {
    const streams = scope.closesStreams ? new OpenStreams() : sharedStreams;
    const context: SttContext = {
      provider,
      call,
      streams,
      breathe: host.breathe,
      durable: createDurable(instance, scope),
    };
    return {
      vocabularies: vocabulariesExport(context),
      languages: languagesExport(context),
      transcription: transcriptionExport(context),
      provider: info,
    };
  };
}

export function sttComponent(provider: SttProvider, host: Host): SttExports {
  return sttInstance(provider, host)({});
}
