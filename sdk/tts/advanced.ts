import * as v from 'valibot';
import { takingTurns } from '../../shared/runtime/turns.ts';
import {
  CALL_FIELDS,
  check,
  checkOptions,
  f32,
  fields,
  flag,
  listOf,
  name,
  prose,
  signalIn,
  u32,
} from '../common/arguments.ts';
import { toBytes, toOwnBytes } from '../common/audio.ts';
import { compact, fromF32 } from '../common/results.ts';
import type { TtsBackend } from './backend.ts';
import { VOICE_FIELDS, voiceChoice } from './options.ts';
import { toSpeechInfo } from './results.ts';
import type { Tts } from './types.ts';
import type { VoiceCache } from './voice-cache.ts';

const { optional } = v;

const longFormOptions = fields({ ...VOICE_FIELDS, chapters: optional(listOf(u32)) });
const entry = fields({ word: name, pronunciation: name, partOfSpeech: optional(name) });
const lexiconOptions = fields({ ...CALL_FIELDS, language: name, entries: optional(listOf(entry)) });
const convertOptions = fields({ ...CALL_FIELDS, voice: voiceChoice, preserveTiming: optional(flag) });
const effectOptions = fields({ ...CALL_FIELDS, seconds: optional(f32), styleInfluence: optional(f32) });

type AdvancedCalls = Pick<Tts, 'speakLongForm' | 'createLexicon' | 'convertVoice' | 'soundEffect'>;

export function advancedCalls(backend: TtsBackend, cache: VoiceCache): AdvancedCalls {
  return {
    async speakLongForm(givenText, givenLocation, given) {
      const [text, location] = [check(prose, givenText, 'text'), check(name, givenLocation, 'location')];
      const options = checkOptions(longFormOptions, given);
      const channel = backend.open({ providerOptions: options.providerOptions });
      const voice = await cache.resolve(options);
      const breaks = options.chapters && Uint32Array.from(options.chapters);
      const operation = await channel.run(options.signal, ({ advanced }) =>
        advanced.synthesizeLongForm(text, voice.handle, location, breaks),
      );
      return {
        status: async (more) => channel.run(signalIn(more), () => operation.getStatus()),
        progress: async (more) => fromF32(await channel.run(signalIn(more), () => operation.getProgress())),
        cancel: async (more) => channel.run(signalIn(more), () => operation.cancel()),
        async result(more) {
          const { outputLocation, chapterDurations, metadata } = await channel.run(signalIn(more), () =>
            operation.getResult(),
          );
          return compact({
            location: outputLocation,
            bytes: metadata.audioSizeBytes,
            chapterSeconds: chapterDurations && Array.from(chapterDurations, fromF32),
            ...toSpeechInfo(metadata, voice.id),
          });
        },
      };
    },

    async createLexicon(givenName, options) {
      const called = check(name, givenName, 'name');
      const { signal, language, entries } = checkOptions(lexiconOptions, options);
      const channel = backend.open();
      const lexicon = await channel.run(signal, ({ advanced }) => advanced.createLexicon(called, language, entries));
      const inTurn = takingTurns();
      const run = <T>(stop: AbortSignal | undefined, work: () => Promise<T> | T): Promise<T> =>
        inTurn(() => channel.run(stop, work));
      return {
        name: await lexicon.getName(),
        language: await lexicon.getLanguage(),
        count: () => run(undefined, () => lexicon.getEntryCount()),
        export: () => run(undefined, () => lexicon.exportContent()),
        add: async (word, pronunciation, more) =>
          run(signalIn(more), () =>
            lexicon.addEntry(check(name, word, 'word'), check(name, pronunciation, 'pronunciation')),
          ),
        remove: async (word, more) => run(signalIn(more), () => lexicon.removeEntry(check(name, word, 'word'))),
      };
    },

    async convertVoice(audio, given) {
      const options = checkOptions(convertOptions, given);
      const bytes = await toBytes(audio, 'audio');
      const { handle } = await cache.resolve(options);
      return toOwnBytes(
        await backend
          .open()
          .run(options.signal, ({ advanced }) => advanced.convertVoice(bytes, handle, options.preserveTiming)),
      );
    },

    async soundEffect(given, options) {
      const description = check(prose, given, 'description');
      const { signal, seconds, styleInfluence } = checkOptions(effectOptions, options);
      return toOwnBytes(
        await backend
          .open()
          .run(signal, ({ advanced }) => advanced.generateSoundEffect(description, seconds, styleInfluence)),
      );
    },
  };
}
