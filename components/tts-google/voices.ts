import type { VoiceQuality } from 'golem:tts/types@1.0.0';
import * as v from 'valibot';
import type { HttpClient } from '../../shared/http/client.ts';
import { parseLanguage } from '../../shared/text/language.ts';
import type { Effect, TextLimit, VoiceAbilities, VoiceRecord } from '../../shared/tts/provider.ts';
import { checkModel } from '../../shared/tts/voices/models.ts';

export const LIMIT: TextLimit = { most: 5000, unit: 'bytes' };

export const PROFILES = new Map<Effect, string>([
  ['telephoneQuality', 'telephony-class-application'],
  ['headphoneOptimized', 'headphone-class-device'],
  ['speakerOptimized', 'medium-bluetooth-speaker-class-device'],
  ['carAudioOptimized', 'large-automotive-class-device'],
]);

/** Such as `en-US-Chirp3-HD-Aoede`. The Gemini voices have bare names. */
const FULL_NAME = /^([a-z]{2,3}-[A-Za-z]{2})-(.+)-[^-]+$/;

const voiceList = v.object({
  voices: v.nullish(
    v.array(v.object({ name: v.string(), languageCodes: v.array(v.string()), ssmlGender: v.nullish(v.string()) })),
    [],
  ),
});

export function familyOf(name: string): string {
  return FULL_NAME.exec(name)?.[2] ?? 'Gemini';
}

function qualityOf(family: string): VoiceQuality {
  if (family === 'Standard') return 'standard';
  if (family === 'Studio') return 'studio';
  return /^(Chirp|Journey|Gemini)/.test(family) ? 'premium' : 'neural';
}

/** The whole list is 2,000 voices long, so one voice is looked for among those of its language. */
export async function listVoices(api: HttpClient, only?: string): Promise<VoiceRecord[]> {
  const query = { languageCode: FULL_NAME.exec(only ?? '')?.[1] };
  const { voices } = await api.json('/v1/voices', voiceList, { query });
  return voices
    .filter(({ name }) => name === (only ?? name))
    .map(({ name, languageCodes, ssmlGender }) => {
      const [language = 'und', ...additionalLanguages] = languageCodes.flatMap((tag) => parseLanguage(tag) ?? []);
      const family = familyOf(name);
      return {
        id: name,
        name,
        language,
        additionalLanguages,
        gender: ssmlGender === 'MALE' ? 'male' : ssmlGender === 'FEMALE' ? 'female' : 'neutral',
        quality: qualityOf(family),
        description: family,
        isCustom: false,
        isCloned: false,
        useCases: [],
      };
    });
}

export function abilities(voice: VoiceRecord, model: string | undefined): VoiceAbilities {
  const family = familyOf(voice.id);
  const options = [...PROFILES.keys()];
  const ranges = { speed: [0.25, 2], volume: [-96, 16] } as const;
  if (family === 'Gemini') {
    const limit = { ...LIMIT, most: 4000 };
    return {
      ssml: false,
      limit,
      ranges,
      anyLanguage: true,
      options: [...options, 'topic', 'emotion', 'speakingStyle'],
    };
  }
  checkModel(voice, model);
  const common = { limit: LIMIT, options, ranges };
  if (family.startsWith('Chirp3')) return { ...common, ssml: false, ipaInRequest: true };
  if (/^(Chirp|Journey)/.test(family)) return { ...common, ssml: false, ranges: { volume: ranges.volume } };
  // Google promises custom pronunciations for American English only; elsewhere they go into the SSML.
  const withSsml = { ...common, ssml: true, ipaInRequest: voice.language === 'en-US' };
  return family === 'Studio' ? withSsml : { ...withSsml, timing: 'marks', ranges: { ...ranges, pitch: [-20, 20] } };
}
