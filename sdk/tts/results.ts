import type { AudioChunk, AudioFormat, SynthesisMetadata, SynthesisResult, TimingInfo } from 'golem:tts/types@1.0.0';
import * as v from 'valibot';
import { CONTENT_TYPES } from '../../shared/tts/formats/media-types.ts';
import { toOwnBytes } from '../common/audio.ts';
import { compact, fromF32, optional } from '../common/results.ts';
import type { Mark, Speech, SpeechChunk, SpeechInfo } from './types.ts';

const timing = v.object({
  startTimeSeconds: v.number(),
  endTimeSeconds: v.optional(v.number()),
  textOffset: v.optional(v.number()),
  markType: v.optional(v.picklist(['word', 'sentence', 'paragraph', 'ssml-mark', 'viseme'])),
});

/** What our providers put in `provider-info`. Another maker's component may put anything there. */
const providerInfo = v.fallback(
  v.pipe(
    v.string(),
    v.parseJson(),
    v.partial(
      v.object({
        provider: v.string(),
        model: v.string(),
        requests: v.number(),
        warnings: v.array(v.string()),
        marks: v.array(timing),
      }),
    ),
  ),
  {},
);

export function toSpeechInfo(metadata: SynthesisMetadata, voice: string): SpeechInfo & Pick<Speech, 'marks'> {
  const { durationSeconds, characterCount, wordCount, requestId } = metadata;
  const { warnings = [], marks, ...rest } = v.parse(providerInfo, metadata.providerInfo);
  return compact({
    seconds: fromF32(durationSeconds),
    warnings,
    voice,
    characterCount,
    wordCount,
    requestId,
    ...rest,
    marks: marks?.map(toMark),
  });
}

export function toSpeech({ audioData, metadata }: SynthesisResult, voice: string, format: AudioFormat = 'mp3'): Speech {
  return { audio: toOwnBytes(audioData), mediaType: CONTENT_TYPES[format], ...toSpeechInfo(metadata, voice) };
}

export function toMark({ markType, startTimeSeconds, endTimeSeconds, textOffset }: TimingInfo): Mark {
  return compact({
    type: markType,
    start: fromF32(startTimeSeconds),
    end: optional(endTimeSeconds, fromF32),
    textOffset,
  });
}

export function toChunk({ data, isFinal, timingInfo }: AudioChunk, format: AudioFormat = 'mp3'): SpeechChunk {
  const { start, end = start, textOffset } = toMark(timingInfo ?? { startTimeSeconds: 0 });
  return compact({ audio: toOwnBytes(data), mediaType: CONTENT_TYPES[format], start, end, textOffset, isFinal });
}
