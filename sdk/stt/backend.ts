import type * as Languages from 'golem:stt/languages@1.0.0';
import type * as Transcription from 'golem:stt/transcription@1.0.0';
import type * as Vocabularies from 'golem:stt/vocabularies@1.0.0';
import type { Backend, Interface } from '../common/backend.ts';

export interface SttInterfaces {
  readonly languages: Interface<typeof Languages>;
  readonly transcription: Interface<typeof Transcription>;
  readonly vocabularies: Interface<typeof Vocabularies>;
}

export type SttBackend = Backend<SttInterfaces>;
