import * as v from 'valibot';
import { check, checkOptions, fields, isRecord, listOf, prose } from '../common/arguments.ts';
import { compact, fromF32, optional } from '../common/results.ts';
import type { TtsBackend, TtsInterfaces } from './backend.ts';
import { TEXT_FORMAT_FIELDS, textOptions, toSynthesisOptions, toTextInput } from './options.ts';
import { toMark, toSpeech } from './results.ts';
import { checkLanguageOption, namingArguments, speakOptionsIn, textIn } from './rules.ts';
import type { Text, TextOptions, Tts } from './types.ts';
import type { HeldVoice, VoiceCache } from './voice-cache.ts';

const described = fields({ text: prose, ...TEXT_FORMAT_FIELDS });
const bare = v.pipe(
  prose,
  v.transform((text): Text => ({ text })),
);
const texts = listOf<Text>(v.lazy((item) => (isRecord(item) ? described : bare)));

export function synthesisCalls(
  backend: TtsBackend,
  cache: VoiceCache,
): Pick<Tts, 'speak' | 'speakAll' | 'timingMarks' | 'validate'> {
  async function withVoice<T>(
    options: TextOptions,
    work: (synthesis: TtsInterfaces['synthesis'], voice: HeldVoice) => Promise<T>,
  ): Promise<T> {
    const channel = backend.open({ providerOptions: options.providerOptions });
    const voice = await cache.resolve(options);
    return channel.run(options.signal, ({ synthesis }) => work(synthesis, voice));
  }

  return {
    async speak(text, given) {
      const options = speakOptionsIn(given);
      const input = toTextInput(textIn(text, 'text'), options);
      return withVoice(options, async (synthesis, { id, handle }) =>
        toSpeech(await synthesis.synthesize(input, handle, toSynthesisOptions(options)), id, options.format),
      ).catch(namingArguments(options));
    },

    async speakAll(all, given) {
      const options = speakOptionsIn(given);
      const inputs = check(texts, all, 'texts').map(
        ({ text, textType = options.textType, language = options.language }) =>
          toTextInput(text, { textType, language }),
      );
      for (const [at, { language }] of inputs.entries()) checkLanguageOption(language, `texts[${at}].language`);
      return withVoice(options, async (synthesis, { id, handle }) => {
        const results = await synthesis.synthesizeBatch(inputs, handle, toSynthesisOptions(options));
        return results.map((result) => toSpeech(result, id, options.format));
      }).catch(
        namingArguments(
          inputs.every(({ language }) => language === options.language) ? options : { ...options, language: undefined },
          'texts',
        ),
      );
    },

    async timingMarks(text, given) {
      const options = checkOptions(textOptions, given);
      checkLanguageOption(options.language);
      const input = toTextInput(textIn(text, 'text'), options);
      return withVoice(options, async (synthesis, { handle }) =>
        (await synthesis.getTimingMarks(input, handle)).map(toMark),
      ).catch(namingArguments(options));
    },

    async validate(text, given) {
      const options = checkOptions(textOptions, given);
      const input = toTextInput(check(prose, text, 'text'), options);
      return withVoice(options, async (synthesis, { handle }) => {
        const { estimatedDuration, ...rest } = await synthesis.validateInput(input, handle);
        return compact({ ...rest, estimatedSeconds: optional(estimatedDuration, fromF32) });
      }).catch(namingArguments(options));
    },
  };
}
