import { beforeAll, describe, expect, it } from 'vitest';
import { convertSamples } from '../../shared/audio/sample-conversion.ts';
import { pcm16 } from '../../shared/audio/wav.ts';
import { checkInput } from '../../shared/stt/input/audio.ts';
import { piecesOf } from '../../shared/stt/input/pieces.ts';
import { FORMATS } from '../../shared/stt/provider.ts';
import { chatter, hear } from '../stand-ins/ear.ts';
import { audioTools, decoded, made, RECIPES } from '../support/audio-files.ts';
import { fuzzAudio } from '../support/audio-fuzz.ts';
import { expectWords, SCRIPT, spokenWav } from '../support/stt.ts';

beforeAll(audioTools);

const SHORT = spokenWav(SCRIPT, 3);
const CONFIG = { format: 'wav' };
const namesOf = (matches) => Object.keys(RECIPES).filter((name) => matches(RECIPES[name][0], name));

const filesOf = (pieces) => Promise.all(pieces.map(async ({ load }) => Buffer.concat((await load()).parts)));

describe('the audio parsers, against ffmpeg and sox', () => {
  it.each(namesOf((format) => format !== 'webm'))('find the format and the length of %s', (name) => {
    const file = made(name, SHORT);
    const { format, seconds, sampleRate, channels } = checkInput(file, CONFIG);
    expect(format).toBe(RECIPES[name][0]);
    // Lossy encoders add a frame or two.
    const slack = ['mp3', 'aac', 'mp4'].includes(format) ? 0.15 : 0.001;
    expect(Math.abs(seconds - 3)).toBeLessThan(slack);
    // ffmpeg leaves out the last short block of Vorbis.
    const decoderSlack = format === 'ogg-vorbis' ? 0.02 : slack;
    if (sampleRate)
      expect(Math.abs(decoded(file).length / 2 / channels / sampleRate - seconds)).toBeLessThan(decoderSlack);
  });

  it.each(namesOf((format) => format === 'wav'))('decode the samples of %s as ffmpeg does', async (name) => {
    const file = made(name, SHORT);
    const { samples, sampleRate, channels } = checkInput(file, CONFIG);
    const [ours, theirs] = [(await convertSamples(samples, pcm16(sampleRate, channels))).data, decoded(file)].map(
      (bytes) => new Int16Array(Uint8Array.from(bytes).buffer),
    );
    expect(ours.length).toBe(theirs.length);
    expect(ours.filter((sample, index) => Math.abs(sample - theirs[index]) > 1).length).toBe(0);
  });

  // The others do not say how long they should be.
  it.each(namesOf((format, name) => !/pipe/.test(name) && !['aac', 'webm'].includes(format)))(
    'notice that %s is cut off',
    (name) => {
      const file = made(name, spokenWav(chatter(3), 3));
      expect(() => checkInput(file.subarray(0, Math.floor(file.length * 0.7)), CONFIG)).toThrow(/cut off/);
    },
  );

  it.each(namesOf((format, name) => !['mp4', 'webm'].includes(format) && !name.includes('long pages')))(
    'cut %s between words, into files that decode',
    async (name) => {
      const script = chatter(25, 0.9);
      const input = checkInput(made(name, spokenWav(script, 25)), CONFIG);
      const pieces = piecesOf(input, { formats: FORMATS, limit: { seconds: 12, bytes: 1 << 30 } }, 'test');
      const files = await filesOf(pieces);
      const words = pieces.flatMap(({ start }, at) => {
        const heard = hear(files[at]);
        expect(heard.seconds).toBeLessThan(12.1);
        return heard.words.map((word) => ({
          text: word.text,
          startTime: start + word.start,
          endTime: start + word.end,
        }));
      });
      expectWords(words, script, 0.1);
    },
  );

  it('lose no audio where Ogg pages are too long to cut between words', async () => {
    const input = checkInput(made('Ogg Vorbis with long pages', spokenWav(chatter(25, 0.9), 25)), CONFIG);
    const pieces = piecesOf(input, { formats: FORMATS, limit: { seconds: 12, bytes: 1 << 30 } }, 'test');
    const lengths = (await filesOf(pieces)).map((file) => hear(file).seconds);
    expect(Math.max(...lengths)).toBeLessThan(12.1);
    expect(Math.abs(lengths.reduce((sum, length) => sum + length) - 25)).toBeLessThan(0.05 * pieces.length);
  });

  it.each(namesOf((format, name) => format !== 'wav' || /RF64|24-bit/.test(name)))(
    'read or cleanly refuse damaged %s',
    (name) => fuzzAudio(made(name, spokenWav(SCRIPT, name.includes('24-bit') ? 0.2 : 3))),
  );
});
