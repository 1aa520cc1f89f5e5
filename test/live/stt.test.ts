import { describe, expect, it } from 'vitest';
import { wavFile } from '../stand-ins/tones.ts';
import { errorOf, open } from '../support/components.ts';
import { readSpeech, wordErrors } from '../support/read-speech.ts';
import { drain, PCM, sendInChunks } from '../support/stt.ts';

// Each run sends about two minutes of audio to each service, which is billed.

/** A target runs when every setting of one of its lists is given. Under jco, stt-aws cannot do without a bucket. */
const NEEDS = {
  'stt-google': [['GOOGLE_APPLICATION_CREDENTIALS'], ['GOOGLE_API_KEY'], ['GOOGLE_ACCESS_TOKEN']],
  'stt-azure': [['AZURE_SPEECH_KEY', 'AZURE_SPEECH_REGION']],
  'stt-aws': [['AWS_ACCESS_KEY_ID', 'AWS_SECRET_ACCESS_KEY', 'AWS_S3_BUCKET']],
  'stt-deepgram': [['DEEPGRAM_API_KEY']],
  'stt-whisper': [['OPENAI_API_KEY'], ['WHISPER_MODEL', 'STT_PROVIDER_ENDPOINT']],
};

const ENGLISH = { language: 'en-US' };

function errorRate(text, clips) {
  const said = clips.flatMap(({ words }) => words);
  return wordErrors(text.toLowerCase().match(/[a-z']+/g) ?? [], said) / said.length;
}

for (const [name, choices] of Object.entries(NEEDS)) {
  const isSet = choices.some((settings) => settings.every((setting) => process.env[setting]?.trim()));
  if (!isSet)
    process.stdout.write(`skipped ${name}: set ${choices.map((settings) => settings.join(' and ')).join(', or ')}\n`);

  describe.runIf(isSet)(`${name} on the real service`, () => {
    const start = () => open(name, { ...process.env });

    it('transcribes read speech with a vocabulary', async () => {
      const [clip] = await readSpeech();
      const { transcription, vocabularies } = await start();
      const vocabulary = await vocabularies.createVocabulary('names', ['John Dashwood']);
      try {
        const options = { ...ENGLISH, vocabulary, enableSpeakerDiarization: true };
        const [{ text, words }] = (
          await transcription.transcribe(wavFile(clip.pcm, 16_000), { format: 'wav' }, options)
        ).alternatives;
        expect(errorRate(text, [clip])).toBeLessThan(0.3);
        expect(words.filter(({ startTime, endTime }) => startTime > endTime || endTime > 8)).toEqual([]);
      } finally {
        await vocabulary.delete();
      }
    });

    it('transcribes more than a minute', async () => {
      const clips = Array(3)
        .fill(await readSpeech())
        .flat();
      const audio = Uint8Array.from(Buffer.concat(clips.map(({ pcm }) => pcm)));
      const { alternatives } = await (await start()).transcription.transcribe(audio, PCM, ENGLISH);
      expect(errorRate(alternatives[0].text, clips)).toBeLessThan(0.3);
    });

    it('transcribes a stream, utterance by utterance', async () => {
      const clips = await readSpeech();
      const stream = await (await start()).transcription.transcribeStream(PCM, ENGLISH);
      for (const { pcm } of clips)
        await sendInChunks(stream, Uint8Array.from([...pcm, ...new Uint8Array(32_000)]), 3200);
      const results = await drain(stream);
      expect(results.length).toBeGreaterThanOrEqual(clips.length);
      expect(errorRate(results.map(({ text }) => text).join(' '), clips)).toBeLessThan(0.3);
    });

    it('hears nothing in silence, refuses an unknown language, and lists English', async () => {
      const [clip] = await readSpeech();
      const { transcription, languages } = await start();
      expect((await transcription.transcribe(new Uint8Array(64_000), PCM, undefined)).alternatives[0].text).toBe('');
      expect((await errorOf(transcription.transcribe(clip.pcm, PCM, { language: 'tlh' }))).tag).toBe(
        'unsupported-language',
      );
      expect((await languages.listLanguages()).some(({ code }) => code.startsWith('en'))).toBe(true);
    });
  });
}
