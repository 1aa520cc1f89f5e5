import type { TranscriptAlternative, TranscriptionResult } from 'golem:stt/types@1.0.0';
import { compact, fromF32, optional } from '../common/results.ts';
import type { Transcript, Utterance } from './types.ts';

export function toUtterance({ text, confidence, words }: TranscriptAlternative): Utterance {
  return {
    text,
    confidence: fromF32(confidence),
    words: words.map((word) =>
      compact({
        text: word.text,
        start: fromF32(word.startTime),
        end: fromF32(word.endTime),
        confidence: optional(word.confidence, fromF32),
        speaker: word.speakerId,
      }),
    ),
  };
}

export function toTranscript({ alternatives, metadata }: TranscriptionResult): Transcript {
  const [best = { text: '', confidence: 0, words: [] }, ...others] = alternatives.map(toUtterance);
  const { language, durationSeconds, requestId, model } = metadata;
  return compact({ ...best, language, seconds: fromF32(durationSeconds), alternatives: others, requestId, model });
}
