import type { SynthesisContext, SynthesisOptions } from 'golem:tts/synthesis@1.0.0';
import { Failure } from '../../errors/failure.ts';
import { checkLanguage, commonName, primaryLanguage } from '../../text/language.ts';
import { type AudioPlan, isLossy, planAudio } from '../formats/plan.ts';
import { checkLength, LIMITS } from '../limits.ts';
import type { Effect, OptionName, RequestSettings, TtsProvider, VoiceAbilities, VoiceRecord } from '../provider.ts';
import { checkSettings, mergeSettings } from '../voices/settings.ts';
import type { VoiceState } from '../voices/state.ts';

const EFFECTS: readonly Effect[] = [
  'telephoneQuality',
  'headphoneOptimized',
  'speakerOptimized',
  'carAudioOptimized',
  'noiseReduction',
  'bassBoost',
  'trebleBoost',
];
const CONTEXT: readonly (keyof SynthesisContext)[] = ['previousText', 'nextText', 'topic', 'emotion', 'speakingStyle'];

/** How to speak, whatever the text: a voice and the caller's options, checked. */
export interface SynthesisSettings {
  readonly provider: TtsProvider;
  readonly abilities: VoiceAbilities;
  readonly audio: AudioPlan;
  readonly requestSettings: RequestSettings;
  readonly warnings: readonly string[];
}

export function resolveSettings(
  provider: TtsProvider,
  { record: voice, defaults }: VoiceState,
  options: SynthesisOptions = {},
  adjust: (abilities: VoiceAbilities) => VoiceAbilities = (same) => same,
): SynthesisSettings {
  const model = options.modelVersion?.trim() || undefined;
  const abilities = adjust(provider.abilities(voice, model));
  const who = `the ${provider.name} voice ${voice.id}`;
  const audio = planAudio(provider, options.audioConfig);
  const { settings, warnings } = checkSettings(who, abilities.ranges, mergeSettings(defaults, options.voiceSettings));

  function honoured(name: OptionName): boolean {
    if (abilities.options.includes(name)) return true;
    warnings.push(`${who} has no use for ${name.replace(/[A-Z]/g, (c) => `-${c.toLowerCase()}`)}, so it was ignored`);
    return false;
  }
  const context: SynthesisContext = {};
  for (const name of CONTEXT) if (options.context?.[name] && honoured(name)) context[name] = options.context[name];
  checkLength(Object.values(context), LIMITS.text);
  if (options.audioConfig?.bitRate !== undefined && !isLossy(audio.format)) {
    warnings.push(`the bit rate of ${audio.format} follows from its sample rate, so bit-rate was ignored`);
  }
  if (options.enableWordTiming && !abilities.timing) {
    warnings.push(`${who} gives no timing marks, so enable-word-timing was ignored`);
  }
  const requestSettings: RequestSettings = {
    voice,
    model,
    settings,
    context,
    audio: audio.native,
    effects: EFFECTS.filter((name) => options.audioEffects?.[name] && honoured(name)),
    seed: options.seed !== undefined && honoured('seed') ? options.seed : undefined,
    want: options.enableWordTiming && abilities.timing ? 'both' : 'audio',
    language: undefined,
    lexicons: [],
    pronunciations: new Map(),
  };
  return { provider, abilities, audio, requestSettings, warnings };
}

/** The tag to send for the language that the caller named. */
export function spokenLanguage(voice: VoiceRecord, abilities: VoiceAbilities, asked?: string): string | undefined {
  const tag = asked === undefined ? undefined : checkLanguage(asked);
  if (abilities.anyLanguage) return tag;
  if (tag === undefined) return voice.language;
  const own = [voice.language, ...voice.additionalLanguages];
  const family = (other: string): string => primaryLanguage(commonName(other));
  const match = own.find((other) => other === tag) ?? own.find((other) => family(other) === family(tag));
  if (match) return match;
  throw new Failure('unsupported-language', `the voice ${voice.id} speaks ${own.join(', ')}, not ${tag}`);
}
