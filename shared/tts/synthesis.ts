import type * as Wit from 'golem:tts/synthesis@1.0.0';
import { Failure } from '../errors/failure.ts';
import { type Implementation, own } from '../runtime/exports.ts';
import { unsupported } from '../runtime/unsupported.ts';
import { codePointCount, wordCount } from '../text/counts.ts';
import { checkLanguage } from '../text/language.ts';
import type { TtsContext } from './context.ts';
import { chooseFormat, finishAudio } from './formats.ts';
import { checkSettings } from './voice-settings.ts';
import { Voice } from './voices.ts';

export function synthesisExport({ provider, durable, call }: TtsContext): Implementation<typeof Wit> {
  function synthesize(
    input: Wit.TextInput,
    voice: Voice,
    options: Wit.SynthesisOptions = {},
  ): Promise<Wit.SynthesisResult> {
    const text = input.content;
    if (text.trim() === '') throw new Failure('invalid-text', 'the text is empty');
    if (input.textType === 'ssml') throw new Failure('unsupported', 'this component does not support SSML');
    const wanted = options.audioConfig ?? { format: 'mp3' };
    const { settings, warnings } = checkSettings(provider, options.voiceSettings);
    warnings.push(...ignoredOptions(options).map((name) => `${name} is not supported, so it was ignored`));
    const request = {
      text,
      settings,
      language: input.language === undefined ? undefined : checkLanguage(input.language),
      voice: voice.record,
      audio: chooseFormat(provider, wanted),
      model: options.modelVersion,
      seed: options.seed,
      previousText: options.context?.previousText,
      nextText: options.context?.nextText,
    };
    const args = { voice: voice.record.id, input, options };
    return durable({ name: 'golem:tts/synthesis::synthesize', kind: 'read', args }, async (live) => {
      for (const warning of warnings) live.log.warn(warning);
      const speech = await provider.connect(live).speak(request);
      const { audio, seconds } = finishAudio(speech.audio, request.audio, wanted.format);
      return {
        audioData: audio,
        metadata: {
          durationSeconds: seconds,
          characterCount: codePointCount(text),
          wordCount: wordCount(text),
          audioSizeBytes: audio.length,
          requestId: speech.requestId ?? '',
          providerInfo: JSON.stringify({ provider: provider.name, model: speech.model, warnings }),
        },
      };
    });
  }

  return {
    synthesize: (input, voice, options) => call(() => synthesize(input, own(voice, Voice), options)),
    synthesizeBatch: unsupported(call, 'synthesize-batch'),
    getTimingMarks: unsupported(call, 'get-timing-marks'),
    validateInput: unsupported(call, 'validate-input'),
  };
}

function ignoredOptions({ audioEffects, enableTiming, enableWordTiming, context }: Wit.SynthesisOptions): string[] {
  const asked = {
    'audio-effects': Object.values(audioEffects ?? {}).includes(true),
    'enable-timing': enableTiming,
    'enable-word-timing': enableWordTiming,
    topic: context?.topic,
    emotion: context?.emotion,
    'speaking-style': context?.speakingStyle,
  };
  return Object.entries(asked).flatMap(([name, value]) => (value ? [name] : []));
}
