import type { VoiceSettings } from 'golem:tts/types@1.0.0';
import { LanguageCode, type SynthesizeSpeechInput, type VoiceId } from '@aws-sdk/client-polly';
import { Failure } from '../../shared/errors/failure.ts';
import type { Tag } from '../../shared/text/script.ts';
import { atRates, type NativeFormat } from '../../shared/tts/formats/native.ts';
import type { SpeakRequest } from '../../shared/tts/provider.ts';
import { checkModel } from '../../shared/tts/voices/models.ts';
import { ENGINES } from './voices.ts';

export const FORMATS: readonly NativeFormat[] = [
  ...atRates('mp3', [24_000, 8000, 16_000, 22_050, 44_100, 48_000]),
  ...atRates('pcm', [16_000, 8000]),
  ...atRates('ogg-opus', [48_000]),
  ...atRates('mulaw', [8000]),
  ...atRates('alaw', [8000]),
];

/** Polly takes speed, pitch and volume only as SSML. */
export function prosody({ speed, pitch, volume }: VoiceSettings): Tag | undefined {
  const signed = (value: number): string => `${value < 0 ? '-' : '+'}${Math.abs(Math.round(value * 10) / 10)}`;
  const attributes = [
    speed === undefined ? '' : ` rate="${Math.round(speed * 100)}%"`,
    pitch === undefined ? '' : ` pitch="${signed((2 ** (pitch / 12) - 1) * 100)}%"`,
    volume === undefined ? '' : ` volume="${signed(volume)}dB"`,
  ].join('');
  return attributes ? { name: 'prosody', open: `<prosody${attributes}>` } : undefined;
}

// The live catalogue says which of these exist; the SDK's lists are only as new as the SDK.
const isVoiceId = (id: string): id is VoiceId => id !== '';
const isLanguageCode = (tag: string): tag is LanguageCode => tag !== '';

/** Polly minds the letter case, and spells one tag its own way. */
export function pollyLanguage(tag: string): string {
  return Object.values(LanguageCode).find((code) => code.toLowerCase() === tag.toLowerCase()) ?? tag;
}

export function inputOf({
  text,
  isSsml,
  voice,
  model,
  language,
  audio,
  lexicons,
}: SpeakRequest): SynthesizeSpeechInput {
  if (!isVoiceId(voice.id)) throw new Failure('voice-not-found', 'the voice id is empty');
  if (audio.format === 'aac') throw new Failure('unsupported-format', 'Amazon Polly cannot give aac');
  const engine = checkModel(voice, model);
  const other = language && language !== voice.language ? pollyLanguage(language) : '';
  return {
    Text: text,
    TextType: isSsml ? 'ssml' : 'text',
    VoiceId: voice.id,
    Engine: ENGINES.find((known) => known === engine),
    LanguageCode: isLanguageCode(other) ? other : undefined,
    LexiconNames: lexicons.length > 0 ? lexicons.map(({ ref }) => ref.id) : undefined,
    OutputFormat: audio.format === 'ogg-opus' ? 'ogg_opus' : audio.format,
    SampleRate: String(audio.sampleRate),
  };
}
