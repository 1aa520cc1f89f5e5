import type { TranscribeOptions } from 'golem:stt/transcription@1.0.0';
import type { TranscriptAlternative } from 'golem:stt/types@1.0.0';
import type { Hypothesis } from '../provider.ts';
import { confidenceOf } from './hypotheses.ts';

export type Presenter = (hypothesis: Hypothesis) => TranscriptAlternative;

/**
 * Gives every vendor's answer the same shape. Word times and confidences are included unless switched off. Speakers
 * are numbered across all that one presenter is given.
 */
export function presenter(options: TranscribeOptions): Presenter {
  const { enableTimestamps, enableTimingDetail, enableSpeakerDiarization, enableWordConfidence } = options;
  const withWords =
    enableTimestamps !== false || enableTimingDetail || enableSpeakerDiarization || enableWordConfidence;
  const speakers = new Map<string, string>();
  function speakerId(label: string | undefined): string | undefined {
    if (label === undefined || !enableSpeakerDiarization) return undefined;
    if (!speakers.has(label)) speakers.set(label, String(speakers.size));
    return speakers.get(label);
  }
  return (hypothesis) => ({
    text: hypothesis.text.trim().toWellFormed(),
    confidence: confidenceOf(hypothesis) ?? 0,
    // Where speakers overlap, a vendor may list one's words after the other's.
    words: (withWords ? hypothesis.words : [])
      .toSorted((a, b) => a.startTime - b.startTime)
      .map((word) => ({
        text: word.text.toWellFormed(),
        startTime: word.startTime,
        endTime: word.endTime,
        confidence: enableWordConfidence === false ? undefined : word.confidence,
        speakerId: speakerId(word.speakerId),
      })),
  });
}
