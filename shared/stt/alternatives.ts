import type { TranscribeOptions } from 'golem:stt/transcription@1.0.0';
import type { TranscriptAlternative } from 'golem:stt/types@1.0.0';
import type { Hypothesis } from './provider.ts';

/** Gives every vendor's answer the same shape. Word times and confidences are included unless switched off. */
export function toAlternatives(hypotheses: readonly Hypothesis[], options: TranscribeOptions): TranscriptAlternative[] {
  if (hypotheses.every(({ text }) => text.trim() === '')) return [{ text: '', confidence: 0, words: [] }];
  const speakers = new Map<string, string>();
  function speakerId(label: string | undefined): string | undefined {
    if (label === undefined || !options.enableSpeakerDiarization) return undefined;
    if (!speakers.has(label)) speakers.set(label, String(speakers.size));
    return speakers.get(label);
  }
  const withWords =
    options.enableTimestamps !== false || options.enableSpeakerDiarization || options.enableWordConfidence;
  return hypotheses.map(({ text, confidence, words }) => ({
    text,
    confidence: confidence ?? mean(words.flatMap((word) => word.confidence ?? [])),
    words: (withWords ? words : []).map((word) => ({
      ...word,
      confidence: options.enableWordConfidence === false ? undefined : word.confidence,
      speakerId: speakerId(word.speakerId),
    })),
  }));
}

function mean(values: readonly number[]): number {
  return values.length === 0 ? 0 : values.reduce((sum, value) => sum + value) / values.length;
}
