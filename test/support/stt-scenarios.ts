import { expect } from 'vitest';
import { chatter, speech } from '../stand-ins/ear.ts';

// What the five transcription components' scenario files have in common.

export const PCM = { format: 'pcm', sampleRate: 8000 };
const language = 'en-US';

const SHORT = speech(
  [
    [0, 'alfa'],
    [0.4, 'bravo', 'soft'],
  ],
  0.8,
  8000,
);
const TWO_UTTERANCES = speech(
  [
    [0, 'alfa'],
    [1.2, 'bravo'],
    [1.6, 'charlie'],
  ],
  2,
  8000,
);

/** A job's name, which is its request id, is new on every run. */
const seen = ({ alternatives, metadata }) => ({
  alternatives,
  metadata: { ...metadata, requestId: metadata.requestId !== '' },
});

export const ping = ({ transcription }) => transcription.transcribe(SHORT, PCM, { language });

/** Adds the check that nothing is left at the vendor. */
export function tidy(vendor, more = () => {}) {
  function check() {
    expect(vendor.leftovers()).toEqual([]);
    more();
  }
  return { ...vendor, check };
}

export const scenarios = {
  async transcription({ transcription, languages }) {
    return [
      seen(await transcription.transcribe(SHORT, PCM, { enableSpeakerDiarization: true })),
      await transcription.transcribe(SHORT, PCM, { language: 'tlh' }).catch(({ tag }) => tag),
      (await languages.listLanguages()).length,
    ];
  },

  async vocabulary({ transcription, vocabularies }) {
    const vocabulary = await vocabularies.createVocabulary('names', ['Golem']);
    const result = seen(await transcription.transcribe(SHORT, PCM, { language, vocabulary }));
    const facts = [await vocabulary.getName(), await vocabulary.getPhrases()];
    await vocabulary.delete();
    return [result, facts];
  },

  /** The second utterance is half sent while the first is recognised, so crashes fall in the middle of it. */
  async stream({ transcription }) {
    const stream = await transcription.transcribeStream(PCM, { language, enableSpeakerDiarization: true });
    await stream.sendAudio(TWO_UTTERANCES.slice(0, 21_001));
    const results = [await stream.receiveAlternative()];
    await stream.sendAudio(TWO_UTTERANCES.slice(21_001));
    await stream.finish();
    do results.push(await stream.receiveAlternative());
    while (results.at(-1));
    await stream.close();
    return results.filter(Boolean);
  },

  async 'abandoned stream'({ transcription }) {
    const stream = await transcription.transcribeStream(PCM, { language, speechContext: ['Golem'] });
    await stream.sendAudio(TWO_UTTERANCES);
    await stream.close();
    return stream.receiveAlternative().catch((error) => error);
  },
};

/** Just past Google's limit for one request. */
export async function longAudio({ transcription }) {
  return seen(await transcription.transcribe(speech(chatter(61, 12), 61, 8000), PCM, { language }));
}
