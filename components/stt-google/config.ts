import { providerOptions, reserving, withOptions } from '../../shared/config/provider-options.ts';
import type { StepContext } from '../../shared/runtime/step-context.ts';
import type { Format, RecognizeRequest } from '../../shared/stt/provider.ts';
import { warn } from '../../shared/stt/recognition/warnings.ts';
import { toGoogleCode } from './languages.ts';

export const ALTERNATIVES = 3;
export const MOST_SPEAKERS = 6;

const ENCODINGS: Partial<Record<Format, string>> = {
  wav: 'LINEAR16',
  flac: 'FLAC',
  mp3: 'MP3',
  'ogg-opus': 'OGG_OPUS',
};

function languageOf(io: StepContext, { language, model }: RecognizeRequest): string {
  if (language) return toGoogleCode(language);
  if (model?.startsWith('chirp')) return 'auto';
  warn(io, 'no language was given, so en-US is assumed: Google detects it only with a chirp model');
  return 'en-US';
}

function warnOfChannels(io: StepContext, { audio }: RecognizeRequest): void {
  if ((audio.channels ?? 1) > 1) warn(io, `Google hears only the first channel of ${audio.format}; WAV is mixed down`);
}

const speakerCounts = { minSpeakerCount: 1, maxSpeakerCount: MOST_SPEAKERS };

/** A request's body, with the user's options. */
export function bodyWithOptions(io: StepContext, body: object): object {
  return withOptions(
    body,
    reserving(providerOptions(io), ['audio', 'content', 'uri', 'files', 'recognitionOutputConfig']),
  );
}

export function version1Config(io: StepContext, request: RecognizeRequest): object {
  const { audio, model, speakers, profanityFilter, phrases } = request;
  warnOfChannels(io, request);
  return {
    encoding: ENCODINGS[audio.format],
    sampleRateHertz: audio.sampleRate,
    audioChannelCount: audio.channels,
    languageCode: languageOf(io, request),
    model,
    maxAlternatives: ALTERNATIVES,
    profanityFilter,
    enableAutomaticPunctuation: true,
    enableWordTimeOffsets: true,
    enableWordConfidence: true,
    diarizationConfig: speakers ? { enableSpeakerDiarization: true, ...speakerCounts } : undefined,
    speechContexts: phrases.length > 0 ? [{ phrases }] : undefined,
  };
}

export function version2Config(io: StepContext, request: RecognizeRequest): object {
  const { model = 'long', speakers, profanityFilter, phrases } = request;
  // Version 2 refuses a feature that the model lacks, and the chirp models lack these.
  const isChirp = model.startsWith('chirp');
  warnOfChannels(io, request);
  return {
    autoDecodingConfig: {},
    model,
    languageCodes: [languageOf(io, request)],
    features: {
      maxAlternatives: isChirp ? undefined : ALTERNATIVES,
      enableWordConfidence: isChirp ? undefined : true,
      profanityFilter: profanityFilter || undefined,
      enableAutomaticPunctuation: true,
      enableWordTimeOffsets: true,
      diarizationConfig: speakers ? speakerCounts : undefined,
    },
    adaptation:
      phrases.length > 0
        ? { phraseSets: [{ inlinePhraseSet: { phrases: phrases.map((value) => ({ value })) } }] }
        : undefined,
  };
}
