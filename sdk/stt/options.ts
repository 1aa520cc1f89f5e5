import type { AudioConfig } from 'golem:stt/types@1.0.0';
import type * as Wit from 'golem:stt/vocabularies@1.0.0';
import * as v from 'valibot';
import type { Implementation } from '../../shared/runtime/exports.ts';
import { STT_ERRORS } from '../../shared/stt/errors.ts';
import { checkPhrases } from '../../shared/stt/vocabularies/phrases.ts';
import { checkLanguage } from '../../shared/text/language.ts';
import {
  badArgument,
  CALL_FIELDS,
  checkOptions,
  fields,
  flag,
  jsonRecord,
  listOf,
  name,
  oneOf,
  prose,
  record,
  u8,
  u32,
} from '../common/arguments.ts';
import { naming, type Rule, ruleFor } from '../common/refusals.ts';
import type { CallOptions, ProviderOptions } from '../common/types.ts';
import type { SttInterfaces } from './backend.ts';

const { optional } = v;

/** The handles of one client's vocabularies, by the object that the caller was given. */
export type Vocabularies = WeakMap<object, Implementation<Wit.Vocabulary>>;

export interface Request extends CallOptions {
  readonly providerOptions: ProviderOptions | undefined;
  readonly config: AudioConfig;
  readonly options: Parameters<SttInterfaces['transcription']['transcribe']>[2];
}

const transcribeOptions = fields({
  ...CALL_FIELDS,
  language: optional(name),
  model: optional(name),
  timestamps: optional(flag),
  speakers: optional(flag),
  phrases: optional(listOf(prose)),
  vocabulary: optional(record),
  profanityFilter: optional(flag),
  wordConfidence: optional(flag),
  sampleRate: optional(u32),
  channels: optional(u8),
  format: optional(oneOf(['wav', 'mp3', 'flac', 'ogg', 'aac', 'pcm'])),
  providerOptions: optional(jsonRecord),
});

export const rule: Rule = ruleFor(STT_ERRORS);

export function namingArguments({ language }: Request['options'] = {}): (thrown: unknown) => never {
  return naming({
    byCode: {
      'invalid-audio': 'audio',
      'unsupported-format': 'audio',
      'unsupported-language': language && 'options.language',
    },
  });
}

export function toRequest(given: unknown, vocabularies: Vocabularies): Request {
  const { signal, providerOptions, sampleRate, channels, format, ...wanted } = checkOptions(transcribeOptions, given);
  const { language, phrases } = wanted;
  if (language !== undefined) rule('options.language', () => checkLanguage(language));
  if (phrases) rule('options.phrases', () => checkPhrases(phrases));
  const vocabulary = wanted.vocabulary && vocabularies.get(wanted.vocabulary);
  if (wanted.vocabulary && !vocabulary)
    throw badArgument('options.vocabulary', "must come from this client's createVocabulary");
  return {
    signal,
    providerOptions,
    // The interface wants a label, which matters only for raw PCM.
    config: { format: format ?? (sampleRate === undefined ? 'wav' : 'pcm'), sampleRate, channels },
    options: {
      vocabulary,
      language,
      model: wanted.model,
      enableTimestamps: wanted.timestamps,
      enableSpeakerDiarization: wanted.speakers,
      enableWordConfidence: wanted.wordConfidence,
      profanityFilter: wanted.profanityFilter,
      speechContext: phrases,
    },
  };
}
