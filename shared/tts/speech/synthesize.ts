import type { SynthesisResult, TextInput, TimingInfo } from 'golem:tts/types@1.0.0';
import { concat } from '../../bytes/bytes.ts';
import { Pipeline } from '../../durability/pipeline.ts';
import { Failure } from '../../errors/failure.ts';
import { codePointCount } from '../../text/counts.ts';
import { Script } from '../../text/script.ts';
import { parseSsml } from '../../text/ssml.ts';
import type { TtsContext } from '../context.ts';
import { checkCount, checkLength, checkNotBlank, LIMITS } from '../limits.ts';
import { AudioAssembler, countsOf } from './assembler.ts';
import { completeMarks } from './marks.ts';
import { estimatedBytes, planText, type TextPlan } from './pieces.ts';
import { type AudioSegment, logWarnings, pieceStep, speak } from './request.ts';
import type { SynthesisSettings } from './settings.ts';

export interface Prepared {
  readonly content: string;
  readonly script: Script;
  readonly textPlan: TextPlan;
}

export interface Spoken {
  readonly result: SynthesisResult;
  readonly marks: TimingInfo[];
}

export function scriptOf({ content, textType }: Omit<TextInput, 'language'>): Script {
  checkNotBlank(content);
  return textType === 'ssml' ? parseSsml(content) : Script.plain(content);
}

export function nothingToSay(): Failure {
  return new Failure('invalid-text', 'the text is empty of words');
}

/** Makes every check that can be made without paying. */
export function prepare({ lexicons }: TtsContext, synthesis: SynthesisSettings, input: TextInput): Prepared {
  checkLength([input.content], LIMITS.text);
  const script = scriptOf(input);
  const textPlan = planText(synthesis, lexicons, script, input.language);
  if (textPlan.pieces.length === 0) throw nothingToSay();
  return { content: input.content, script, textPlan };
}

function checkAudioSize(synthesis: SynthesisSettings, texts: readonly Prepared[]): void {
  const textPlans = texts.map(({ textPlan }) => textPlan);
  const excess = estimatedBytes(synthesis, textPlans) / LIMITS.audioOut;
  if (excess <= 1) return;
  const limit = Math.floor(texts.reduce((sum, { content }) => sum + codePointCount(content), 0) / excess);
  throw new Failure('too-large', `the audio would pass the limit of ${LIMITS.audioOut} bytes`, { limit });
}

/** All the pieces of all the texts run side by side, one step each. */
export async function synthesizeAll(
  context: TtsContext,
  name: string,
  synthesis: SynthesisSettings,
  texts: readonly Prepared[],
): Promise<Spoken[]> {
  checkAudioSize(synthesis, texts);
  const pipeline = new Pipeline<AudioSegment[]>(context.durable);
  const unlogged = [...new Set([...synthesis.warnings, ...texts.flatMap(({ textPlan }) => textPlan.warnings)])];
  const pieces = texts.flatMap(({ textPlan }) => textPlan.pieces);
  for (const piece of pieces) {
    // The audio of the pieces before the last is needed even for marks, to know how long they take.
    const want =
      piece.requestSettings.want === 'marks' && piece !== pieces.at(-1) ? 'both' : piece.requestSettings.want;
    pipeline.add(pieceStep(name, piece), (io) => {
      logWarnings(io, unlogged.splice(0));
      return speak(context.provider, io, { ...piece, requestSettings: { ...piece.requestSettings, want } });
    });
  }
  const spoken: Spoken[] = [];
  let size = 0;
  try {
    for (const { content, script, textPlan } of texts) {
      const assembler = new AudioAssembler(synthesis, textPlan.warnings);
      const parts: Uint8Array[][] = [];
      for (const { pauseBefore } of textPlan.pieces) {
        parts.push(
          assembler.pause(pauseBefore),
          await assembler.addBreathing(await pipeline.take(), context.host.breathe),
        );
        checkCount(size + assembler.size, 2 * LIMITS.audioOut, 'bytes of audio');
      }
      parts.push(assembler.pause(textPlan.pauseAfter), assembler.finish());
      size += assembler.size;
      const audioData = concat(parts.flat());
      audioData.set(assembler.joiner.finalHeader());
      const { want } = synthesis.requestSettings;
      const marks = want === 'audio' ? [] : completeMarks(script, assembler.marks, assembler.joiner.seconds);
      const metadata = assembler.metadata(countsOf(content, script), want === 'both' ? { marks } : {});
      spoken.push({ result: { audioData, metadata }, marks });
    }
  } finally {
    await pipeline.cancel();
  }
  return spoken;
}

export async function synthesizeOne(
  context: TtsContext,
  name: string,
  synthesis: SynthesisSettings,
  input: TextInput,
): Promise<Spoken> {
  const [spoken] = await synthesizeAll(context, name, synthesis, [prepare(context, synthesis, input)]);
  if (!spoken) throw nothingToSay();
  return spoken;
}
