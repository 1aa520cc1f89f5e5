import type { TimingInfo } from 'golem:tts/types@1.0.0';
import type { Step } from '../durability/durable.ts';
import { Failure, isFailure } from '../errors/failure.ts';
import type { Live } from '../runtime/live.ts';
import { Rendering } from '../text/render.ts';
import { split } from '../text/split.ts';
import { isSpeakable, type Piece } from './pieces.ts';
import type { SpeakRequest, TtsProvider } from './provider.ts';
import { type Listener, receiverFor } from './receiver.ts';

/** One reply, as the journal stores it. The audio is the vendor's own, and the times count from its start. */
export interface Take {
  readonly audio: Uint8Array;
  readonly marks?: readonly TimingInfo[] | undefined;
  readonly requestId?: string | undefined;
  readonly model?: string | undefined;
  readonly warnings?: readonly string[] | undefined;
}

/** The code that a provider gives a refusal which shorter text would get past. */
export const SPLIT_FURTHER = 'split-further';
const SHORTEST_TO_SPLIT = 120;

export function pieceStep(name: string, { script, delivery }: Piece): Step {
  const { voice, audio, settings, effects, context, model, seed, language, want } = delivery;
  const args = { voice: voice.id, text: script.spoken, audio, model, language, settings, effects, context, seed, want };
  return { name, kind: 'read', args };
}

export function requestOf({ script, dialect, delivery, before, after }: Piece): [SpeakRequest, Rendering] {
  const rendering = new Rendering(script, dialect);
  return [{ ...delivery, text: rendering.text, isSsml: rendering.isSsml, before, after }, rendering];
}

/** More than one take if the vendor found the piece too long after all. A refusal costs nothing. */
export async function speak(provider: TtsProvider, live: Live, piece: Piece, listener?: Listener): Promise<Take[]> {
  const client = provider.connect(live);
  const [request, rendering] = requestOf(piece);
  try {
    const { marks, ...speech } = await client.speak(request, receiverFor(listener));
    const warnings = client.warnings?.(request) ?? [];
    logWarnings(live, warnings);
    return [
      {
        ...speech,
        warnings: warnings.length > 0 ? warnings : undefined,
        marks: marks?.map(({ type, index, start, end }) => ({
          markType: type,
          textOffset: rendering.offsetAt(index),
          startTimeSeconds: start,
          endTimeSeconds: end,
        })),
      },
    ];
  } catch (thrown) {
    const { length } = piece.script.text;
    const tooLong =
      isFailure(thrown, 'too-large') || (thrown instanceof Failure && thrown.details.code === SPLIT_FURTHER);
    if (!tooLong || length < SHORTEST_TO_SPLIT) throw thrown;
    const takes: Take[] = [];
    for (const script of split(piece.script, { most: Math.ceil(length * 0.6), fits: () => true })) {
      if (isSpeakable(script)) takes.push(...(await speak(provider, live, { ...piece, script })));
    }
    return takes;
  }
}

export function logWarnings(live: Live, warnings: readonly string[]): void {
  for (const warning of warnings) live.log.warn(warning);
}
