import type { SynthesisOptions } from 'golem:tts/synthesis@1.0.0';
import { sniff } from '../../audio/probe.ts';
import { invalidAudio } from '../../audio/reading.ts';
import { pcm16, wavHeader } from '../../audio/wav.ts';
import { concat } from '../../bytes/bytes.ts';
import { checkCount, LIMITS } from '../limits.ts';
import type { TtsProvider } from '../provider.ts';
import type { StreamRequest } from '../streams/request.ts';
import { requireStudio, studioOf } from '../voices/catalogue.ts';
import type { VoiceState } from '../voices/state.ts';
import { receiverFor } from './receiver.ts';
import { resolveSettings, type SynthesisSettings } from './settings.ts';

/** The interface cannot say what audio with no header is, so it is taken for this. */
export const BARE_INPUT = pcm16(16_000, 1);

export function conversionSettings(
  provider: TtsProvider,
  voice: VoiceState,
  options?: SynthesisOptions,
): SynthesisSettings {
  requireStudio(provider, 'convert one voice into another');
  // The pace and the words come from the recording.
  return resolveSettings(provider, voice, options, ({ ranges: { speed: _, ...ranges }, ...abilities }) => ({
    ...abilities,
    ranges,
    timing: undefined,
    options: ['seed', 'noiseReduction'],
  }));
}

export function planConversion(
  name: string,
  { provider, requestSettings }: SynthesisSettings,
  input: Uint8Array,
): StreamRequest {
  if (input.length === 0) throw invalidAudio('the audio is empty');
  checkCount(input.length, LIMITS.audioIn, 'bytes of audio');
  const container = sniff(input);
  const recording = container ? input : concat([wavHeader(BARE_INPUT, input.length), input]);
  const { voice, audio, settings, effects, model, seed } = requestSettings;
  return {
    step: { name, kind: 'read', args: { voice: voice.id, recording, audio, settings, effects, model, seed } },
    pauseBefore: 0,
    textOffset: undefined,
    weight: input.length,
    work: async (io, listener) => {
      const { audio, requestId } = await studioOf(provider, io).convert(
        { ...requestSettings, recording: { container: container ?? 'wav', bytes: recording } },
        receiverFor(listener),
      );
      return [{ audio, requestId }];
    },
  };
}
