import type { SynthesisResult, TextInput, TimingInfo } from 'golem:tts/types@1.0.0';
import { concat } from '../bytes/bytes.ts';
import { Pipeline } from '../durability/pipeline.ts';
import { Failure } from '../errors/failure.ts';
import { codePointCount } from '../text/counts.ts';
import { Script } from '../text/script.ts';
import { parseSsml } from '../text/ssml.ts';
import type { TtsContext } from './context.ts';
import { checkCount, checkLength, LIMITS } from './limits.ts';
import type { Manner } from './manner.ts';
import { completeMarks } from './marks.ts';
import { estimatedBytes, type Passage, toPassage } from './pieces.ts';
import { countsOf, Recording } from './recording.ts';
import { logWarnings, pieceStep, speak, type Take } from './speak.ts';

export interface Prepared {
  readonly content: string;
  readonly script: Script;
  readonly passage: Passage;
}

export interface Spoken {
  readonly result: SynthesisResult;
  readonly marks: TimingInfo[];
}

export function scriptOf({ content, textType }: Omit<TextInput, 'language'>): Script {
  if (content.trim() === '') throw new Failure('invalid-text', 'the text is empty');
  return textType === 'ssml' ? parseSsml(content) : Script.plain(content);
}

export function nothingToSay(): Failure {
  return new Failure('invalid-text', 'the text is empty of words');
}

/** Makes every check that can be made without paying. */
export function prepare({ shelf }: TtsContext, manner: Manner, input: TextInput): Prepared {
  checkLength([input.content], LIMITS.text);
  const script = scriptOf(input);
  const passage = toPassage(manner, shelf, script, input.language);
  if (passage.pieces.length === 0) throw nothingToSay();
  return { content: input.content, script, passage };
}

function checkAudioSize(manner: Manner, texts: readonly Prepared[]): void {
  const passages = texts.map(({ passage }) => passage);
  const excess = estimatedBytes(manner, passages) / LIMITS.audioOut;
  if (excess <= 1) return;
  const limit = Math.floor(texts.reduce((sum, { content }) => sum + codePointCount(content), 0) / excess);
  throw new Failure('too-large', `the audio would pass the limit of ${LIMITS.audioOut} bytes`, { limit });
}

/** All the pieces of all the texts run side by side, one step each. */
export async function synthesizeAll(
  context: TtsContext,
  name: string,
  manner: Manner,
  texts: readonly Prepared[],
): Promise<Spoken[]> {
  checkAudioSize(manner, texts);
  const pipeline = new Pipeline<Take[]>(context.durable);
  const unlogged = [...new Set([...manner.warnings, ...texts.flatMap(({ passage }) => passage.warnings)])];
  const pieces = texts.flatMap(({ passage }) => passage.pieces);
  for (const piece of pieces) {
    // The audio of the pieces before the last is needed even for marks, to know how long they take.
    const want = piece.delivery.want === 'marks' && piece !== pieces.at(-1) ? 'both' : piece.delivery.want;
    pipeline.add(pieceStep(name, piece), (live) => {
      logWarnings(live, unlogged.splice(0));
      return speak(context.provider, live, { ...piece, delivery: { ...piece.delivery, want } });
    });
  }
  const spoken: Spoken[] = [];
  let size = 0;
  try {
    for (const { content, script, passage } of texts) {
      const recording = new Recording(manner, passage.warnings);
      const parts: Uint8Array[][] = [];
      for (const { pauseBefore } of passage.pieces) {
        parts.push(recording.pause(pauseBefore), recording.add(await pipeline.take()));
        checkCount(size + recording.size, 2 * LIMITS.audioOut, 'bytes of audio');
      }
      parts.push(recording.pause(passage.pauseAfter), recording.finish());
      size += recording.size;
      const audioData = concat(parts.flat());
      audioData.set(recording.joiner.finalHeader());
      const { want } = manner.delivery;
      const marks = want === 'audio' ? [] : completeMarks(script, recording.marks, recording.joiner.seconds);
      const metadata = recording.metadata(countsOf(content, script), want === 'both' ? { marks } : {});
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
  manner: Manner,
  input: TextInput,
): Promise<Spoken> {
  const [spoken] = await synthesizeAll(context, name, manner, [prepare(context, manner, input)]);
  if (!spoken) throw nothingToSay();
  return spoken;
}
