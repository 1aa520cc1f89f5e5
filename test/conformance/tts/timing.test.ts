import { describe, expect, it } from 'vitest';
import { errorOf } from '../../support/components.ts';
import { as, infoOf, plain, prose, setUpTts, ssml, TTS_TARGETS } from '../../support/tts.ts';

const ofType = (marks, type) => marks.filter(({ markType }) => markType === type);
const brief = (marks) => marks.map((mark) => [mark.textOffset, Math.round(mark.startTimeSeconds * 20)]);

describe.each(TTS_TARGETS.filter(({ name }) => name !== 'tts-deepgram'))('$name timing', ({ name }) => {
  it('times words and sentences, with offsets in code points', async () => {
    const { tts, voice } = await setUpTts(name);
    const marks = await tts.synthesis.getTimingMarks(plain('Привет мир 🌍 & co. Again'), voice);
    expect(brief(ofType(marks, 'word'))).toEqual([0, 7, 11, 13, 15, 19].map((offset) => [offset, offset]));
    expect(ofType(marks, 'sentence').map(({ textOffset }) => textOffset)).toEqual([0, 19]);
  });

  it("points into the caller's text after we add SSML of our own", async () => {
    const { speak } = await setUpTts(name);
    const { marks } = infoOf(await speak('Привет & мир', { enableWordTiming: true, voiceSettings: { speed: 1.125 } }));
    expect(ofType(marks, 'word').map(({ textOffset }) => textOffset)).toEqual([0, 7, 9]);
  });

  it("points into the caller's SSML, and times their marks", async () => {
    const { tts, voice } = await setUpTts(name);
    const source = '<speak>One &amp; <mark name="here"/>two <break time="1s"/>three</speak>';
    const marks = await tts.synthesis.getTimingMarks(ssml(source), voice);
    const offsets = ['One', '&amp;', 'two', 'three'].map((word) => source.indexOf(word));
    expect(ofType(marks, 'word').map(({ textOffset }) => textOffset)).toEqual(offsets);
    expect(brief(ofType(marks, 'ssml-mark'))).toEqual([[source.indexOf('<mark'), 6]]);
  });

  it('carries times on across the pieces of a long text', async () => {
    const { tts, voice, speak } = await setUpTts(name);
    const text = prose(3300);
    const expected = Array.from(text.matchAll(/\S+/g), ({ index }) => [index, index]);
    const { marks } = infoOf(await speak(text, { ...as('pcm', 8000), enableWordTiming: true }));
    expect(brief(ofType(marks, 'word'))).toEqual(expected);
    const last = ofType(await tts.synthesis.getTimingMarks(plain(text), voice), 'word').at(-1);
    expect(last.startTimeSeconds).toBeCloseTo(last.textOffset / 20, 1);
  });
});

it('tts-deepgram says that it has no timing', async () => {
  const { tts, voice, speak } = await setUpTts('tts-deepgram');
  expect((await errorOf(tts.synthesis.getTimingMarks(plain('Hi'), voice))).tag).toBe('unsupported-operation');
  expect(infoOf(await speak('Hi', { enableWordTiming: true })).warnings).toEqual([expect.stringContaining('timing')]);
});
