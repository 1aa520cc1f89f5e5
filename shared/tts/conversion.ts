import type { SynthesisOptions } from 'golem:tts/synthesis@1.0.0';
import { sniff } from '../audio/probe.ts';
import { invalidAudio } from '../audio/reading.ts';
import { pcm16, wavHeader } from '../audio/wav.ts';
import { concat } from '../bytes/bytes.ts';
import { requireStudio, studioOf } from './catalogue.ts';
import { checkCount, LIMITS } from './limits.ts';
import { chooseManner, type Manner } from './manner.ts';
import type { TtsProvider } from './provider.ts';
import { receiverFor } from './receiver.ts';
import type { Cue } from './streams/cue.ts';
import type { VoiceState } from './voice.ts';

/** The interface cannot say what audio with no header is, so it is taken for this. */
export const BARE_INPUT = pcm16(16_000, 1);

export function conversionManner(provider: TtsProvider, voice: VoiceState, options?: SynthesisOptions): Manner {
  requireStudio(provider, 'convert one voice into another');
  // The pace and the words come from the recording.
  return chooseManner(provider, voice, options, ({ ranges: { speed: _, ...ranges }, ...abilities }) => ({
    ...abilities,
    ranges,
    timing: undefined,
    options: ['seed', 'noiseReduction'],
  }));
}

export function conversionCue(name: string, { provider, delivery }: Manner, input: Uint8Array): Cue {
  if (input.length === 0) throw invalidAudio('the audio is empty');
  checkCount(input.length, LIMITS.audioIn, 'bytes of audio');
  const recording = sniff(input) ? input : concat([wavHeader(BARE_INPUT, input.length), input]);
  const { voice, audio, settings, effects, model, seed } = delivery;
  return {
    step: { name, kind: 'read', args: { voice: voice.id, recording, audio, settings, effects, model, seed } },
    pauseBefore: 0,
    textOffset: undefined,
    weight: input.length,
    work: async (live, listener) => {
      const { audio, requestId } = await studioOf(provider, live).convert(
        { ...delivery, recording },
        receiverFor(listener),
      );
      return [{ audio, requestId }];
    },
  };
}
