import type { AudioConfig, TranscribeOptions, TranscriptionResult } from 'golem:stt/transcription@1.0.0';
import { parseLanguage } from '../../text/language.ts';
import type { SttContext } from '../context.ts';
import { checkInput } from '../input/audio.ts';
import type { Recognition } from '../provider.ts';
import { presenter } from '../transcript/alternatives.ts';
import { joinStretches } from '../transcript/hypotheses.ts';
import { Session } from './session.ts';

export async function transcribe(
  context: SttContext,
  audio: Uint8Array,
  config: AudioConfig,
  options: TranscribeOptions,
): Promise<TranscriptionResult> {
  const input = checkInput(audio, config);
  await context.breathe?.();
  const session = new Session(context, 'golem:stt/transcription::transcribe', options);
  const recognitions: Recognition[] = [];
  try {
    const queue = await session.add(input, 0);
    while (queue.size > 0) recognitions.push(await queue.take());
  } finally {
    await session.end();
  }
  const hypotheses = joinStretches(recognitions.map(({ alternatives }) => alternatives));
  // What a vendor says of the language of silence counts for least.
  const spokenFirst = [...recognitions.filter(({ alternatives }) => alternatives[0]?.text.trim()), ...recognitions];
  const first = <T>(pick: (recognition: Recognition) => T): T | undefined => spokenFirst.map(pick).find(Boolean);
  return {
    alternatives: hypotheses.length > 0 ? hypotheses.map(presenter(options)) : [{ text: '', confidence: 0, words: [] }],
    metadata: {
      durationSeconds: input.seconds ?? first(({ seconds }) => seconds) ?? 0,
      audioSizeBytes: audio.length,
      requestId: (first(({ requestId }) => requestId) ?? '').toWellFormed(),
      model: first(({ model }) => model)?.toWellFormed(),
      language: first(({ language }) => parseLanguage(language ?? '')) ?? session.settings.language ?? 'und',
    },
  };
}
