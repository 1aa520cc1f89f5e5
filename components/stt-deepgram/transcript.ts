import * as v from 'valibot';
import type { Recognition } from '../../shared/stt/provider.ts';

const word = v.object({
  word: v.string(),
  punctuated_word: v.nullish(v.string()),
  start: v.number(),
  end: v.number(),
  confidence: v.nullish(v.number()),
  speaker: v.nullish(v.number()),
});

const channel = v.object({
  detected_language: v.nullish(v.string()),
  alternatives: v.array(
    v.object({ transcript: v.string(), confidence: v.nullish(v.number()), words: v.nullish(v.array(word), []) }),
  ),
});

export const transcript = v.object({
  metadata: v.object({
    request_id: v.nullish(v.string()),
    duration: v.nullish(v.number()),
    model_info: v.nullish(v.record(v.string(), v.object({ name: v.nullish(v.string()) })), {}),
  }),
  results: v.object({ channels: v.array(channel) }),
});

export function toRecognition({ metadata, results }: v.InferOutput<typeof transcript>): Recognition {
  // Deepgram mixes the channels into one unless it is asked not to.
  const [mixed] = results.channels;
  return {
    alternatives: (mixed?.alternatives ?? []).map(({ transcript, confidence, words }) => ({
      text: transcript,
      confidence: confidence ?? undefined,
      words: words.map((item) => ({
        text: item.punctuated_word ?? item.word,
        startTime: item.start,
        endTime: item.end,
        confidence: item.confidence ?? undefined,
        speakerId: item.speaker?.toString(),
      })),
    })),
    seconds: metadata.duration ?? undefined,
    language: mixed?.detected_language ?? undefined,
    model: Object.values(metadata.model_info)[0]?.name ?? undefined,
    requestId: metadata.request_id ?? undefined,
  };
}
