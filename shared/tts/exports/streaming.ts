import type * as Wit from 'golem:tts/streaming@1.0.0';
import type { Implementation } from '../../runtime/exports.ts';
import type { TtsContext } from '../context.ts';
import { conversionSettings } from '../speech/conversion.ts';
import { resolveSettings, type SynthesisSettings } from '../speech/settings.ts';
import { VoiceConversionStream } from '../streams/conversion-stream.ts';
import { Playout } from '../streams/playout.ts';
import { SynthesisStream } from '../streams/synthesis-stream.ts';
import { stateOf } from '../voices/voice.ts';

export function streamingExport(context: TtsContext): Implementation<typeof Wit> {
  const { provider, durable, call, streams } = context;

  async function playoutFor(synthesis: SynthesisSettings, options: Wit.SynthesisOptions | undefined): Promise<Playout> {
    const playout = new Playout(durable, streams, synthesis, options?.enableTiming ?? false);
    await streams.admit(playout);
    return playout;
  }

  return {
    SynthesisStream,
    VoiceConversionStream,
    createStream: (voice, options) =>
      call(async () => {
        const chosen = resolveSettings(provider, stateOf(voice), { ...options, enableWordTiming: false });
        const ignored = options?.enableWordTiming
          ? ['a stream has no word marks, so enable-word-timing was ignored']
          : [];
        const synthesis = { ...chosen, warnings: [...chosen.warnings, ...ignored] };
        return new SynthesisStream(context, synthesis, await playoutFor(synthesis, options));
      }),
    createVoiceConversionStream: (voice, options) =>
      call(async () => {
        const synthesis = conversionSettings(provider, stateOf(voice), options);
        return new VoiceConversionStream(context, synthesis, await playoutFor(synthesis, options));
      }),
  };
}
