import { describe, expect, it } from 'vitest';
import { errorOf, open } from '../support/components.ts';
import { temporaryFolder } from '../support/tools.ts';
import { as, drain, joined, plain, prose, ssml } from '../support/tts.ts';

// A run sends each service about 6,000 characters, which are billed, and leaves one lexicon at ElevenLabs and Polly.

/** A target runs when every setting of one of its lists is given. */
const NEEDS = {
  'tts-elevenlabs': [['ELEVENLABS_API_KEY']],
  'tts-polly': [['AWS_ACCESS_KEY_ID', 'AWS_SECRET_ACCESS_KEY']],
  'tts-google': [['GOOGLE_APPLICATION_CREDENTIALS'], ['GOOGLE_API_KEY'], ['GOOGLE_ACCESS_TOKEN']],
  'tts-deepgram': [['DEEPGRAM_API_KEY']],
};

const SENTENCE = 'The quick brown fox jumps over the lazy dog.';
const plausible = (seconds) => seconds > 1.5 && seconds < 7;

for (const [name, choices] of Object.entries(NEEDS)) {
  const isSet = choices.some((settings) => settings.every((setting) => process.env[setting]?.trim()));
  const wanted = choices.map((settings) => settings.join(' and ')).join(', or ');
  if (!isSet) process.stderr.write(`Skipping ${name}: set ${wanted} to run it.\n`);

  describe.runIf(isSet)(`${name} on the real service`, () => {
    async function start() {
      const tts = await open(name, { ...process.env }, { directories: { '/out': temporaryFolder().path } });
      const [{ id }] = await tts.voices.searchVoices('', { language: 'en-US', quality: 'neural' });
      const voice = await tts.voices.getVoice(id);
      return { tts, voice, speak: (input, options?) => tts.synthesis.synthesize(input, voice, options) };
    }

    it('speaks in every format that it lists', async () => {
      const { voice, speak } = await start();
      for (const format of await voice.getSupportedFormats()) {
        expect((await speak(plain(SENTENCE), as(format))).metadata.durationSeconds, format).toSatisfy(plausible);
      }
    });

    it('honours a break and a lexicon', async () => {
      const { tts, speak } = await start();
      await tts.advanced.createLexicon('patchbay-live', 'en-US', [{ word: 'Q', pronunciation: SENTENCE }]);
      const { metadata } = await speak(ssml('<speak>Q <break time="3s"/> Go.</speak>'), as('wav'));
      expect(metadata.durationSeconds - 3.5).toSatisfy(plausible);
    });

    it('times words where it says that it can', async () => {
      const { tts, voice } = await start();
      const { support } = (await tts.provider.describe()).functions.find(
        (f) => f.name === 'synthesis.get-timing-marks',
      );
      const call = tts.synthesis.getTimingMarks(plain('Déjà vu again'), voice);
      if (support === 'unsupported') expect((await errorOf(call)).tag).toBe('unsupported-operation');
      else
        expect((await call).filter((mark) => mark.markType === 'word').map((mark) => mark.textOffset)).toEqual([
          0, 5, 8,
        ]);
    });

    it('streams', async () => {
      const { tts, voice } = await start();
      const stream = await tts.streaming.createStream(voice, as('pcm', 16_000));
      for (const word of `${SENTENCE} ${SENTENCE}`.split(/(?= )/)) await stream.sendText(plain(word));
      await stream.finish();
      expect(joined(await drain(() => stream.receiveChunk())).length / 32_000 / 2).toSatisfy(plausible);
    });

    it('writes more than 5,000 characters to a file', async () => {
      const { tts, voice } = await start();
      const operation = await tts.advanced.synthesizeLongForm(prose(5100), voice, '/out/book.mp3', Uint32Array.of(40));
      const { chapterDurations } = await operation.getResult();
      expect(chapterDurations[0]).toSatisfy(plausible);
      expect(chapterDurations[1]).toBeGreaterThan(200);
    });

    it('reports an unknown voice', async () => {
      expect((await errorOf((await start()).tts.voices.getVoice('noSuchVoice123456789'))).tag).toBe('voice-not-found');
    });
  });
}
