import type * as Wit from 'golem:tts/advanced@1.0.0';
import type { Implementation } from '../../runtime/exports.ts';
import type { TtsContext } from '../context.ts';
import { createLexicon, PronunciationLexicon } from '../lexicons/lexicon.ts';
import { LongFormOperation } from '../long-form/operation.ts';
import { startLongForm } from '../long-form/start.ts';
import { convertVoice, createVoiceClone, designVoice, generateSoundEffect } from '../voices/studio.ts';
import { stateOf } from '../voices/voice.ts';

export function advancedExport(context: TtsContext): Implementation<typeof Wit> {
  const { call } = context;

  return {
    PronunciationLexicon,
    LongFormOperation,
    createVoiceClone: (...args) => call(() => createVoiceClone(context, ...args)),
    designVoice: (...args) => call(() => designVoice(context, ...args)),
    convertVoice: (audio, voice, keepTiming) => call(() => convertVoice(context, audio, stateOf(voice), keepTiming)),
    generateSoundEffect: (...args) => call(() => generateSoundEffect(context, ...args)),
    createLexicon: (...args) => call(() => createLexicon(context, ...args)),
    synthesizeLongForm: (content, voice, location, breaks) =>
      call(() => startLongForm(context, content, stateOf(voice), location, breaks)),
  };
}
