import type * as Wit from 'golem:tts/streaming@1.0.0';
import type { Implementation } from '../runtime/exports.ts';
import type { TtsContext } from './context.ts';
import { conversionManner } from './conversion.ts';
import { LIMITS } from './limits.ts';
import { chooseManner, type Manner } from './manner.ts';
import { OpenResources } from './open-resources.ts';
import { VoiceConversionStream } from './streams/conversion-stream.ts';
import { Playout } from './streams/playout.ts';
import { SynthesisStream } from './streams/synthesis-stream.ts';
import { stateOf } from './voice.ts';

export function streamingExport(context: TtsContext): Implementation<typeof Wit> {
  const { provider, durable, call } = context;
  const open = new OpenResources(LIMITS.openStreams, 'streams');

  async function playoutFor(manner: Manner, options: Wit.SynthesisOptions | undefined): Promise<Playout> {
    const playout = new Playout(durable, open, manner, options?.enableTiming ?? false);
    await open.admit(playout);
    return playout;
  }

  return {
    SynthesisStream,
    VoiceConversionStream,
    createStream: (voice, options) =>
      call(async () => {
        const chosen = chooseManner(provider, stateOf(voice), { ...options, enableWordTiming: false });
        const ignored = options?.enableWordTiming
          ? ['a stream has no word marks, so enable-word-timing was ignored']
          : [];
        const manner = { ...chosen, warnings: [...chosen.warnings, ...ignored] };
        return new SynthesisStream(context, manner, await playoutFor(manner, options));
      }),
    createVoiceConversionStream: (voice, options) =>
      call(async () => {
        const manner = conversionManner(provider, stateOf(voice), options);
        return new VoiceConversionStream(context, manner, await playoutFor(manner, options));
      }),
  };
}
