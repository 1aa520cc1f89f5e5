import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { toCues, toSrt, toVtt } from '../../sdk/stt/captions.ts';

const word = (text, start, speaker) => ({ text, start, end: start + 0.25, speaker });

describe('subtitles', () => {
  const words = [word('Hello', 0, '0'), word('there.', 0.25, '0'), word('R&D', 3661, '1'), word('<now>', 3661.5, '1')];

  it('name each speaker as SRT', () => {
    expect(toSrt(words)).toBe(
      '1\n00:00:00,000 --> 00:00:01,000\nSpeaker 1: Hello there.\n\n2\n01:01:01,000 --> 01:01:02,000\nSpeaker 2: R&D <now>\n\n',
    );
  });

  it('keep text as text in WebVTT', () => {
    expect(toVtt({ words: words.slice(-2) })).toBe(
      'WEBVTT\n\n01:01:01.000 --> 01:01:02.000\n<v Speaker 2>R&amp;D &lt;now&gt;\n\n',
    );
  });

  it('put no spaces into Japanese', () => {
    expect(toCues([word('今日', 0), word('は', 0.3), word('OK', 0.6)])[0].lines).toEqual(['今日は OK']);
  });

  it('hold every word once, in at most two short lines, for at most seven seconds, with no overlap', () => {
    const spoken = fc.array(
      fc.tuple(
        fc.stringMatching(/^[a-z]{1,14}\.?$/),
        fc.integer({ min: 1, max: 6 }),
        fc.constantFrom('0', '0', '0', '1'),
      ),
      { maxLength: 120, size: 'max' },
    );
    const check = (items) => {
      let time = 0;
      const words = items.map(([text, gap, speaker]) => {
        time += gap / 4;
        return word(text, time, speaker);
      });
      const made = toCues(words);
      expect(made.flatMap(({ lines }) => lines).join(' ')).toBe(words.map(({ text }) => text).join(' '));
      for (const [index, { start, end, lines, speaker }] of made.entries()) {
        expect(lines.length).toBeLessThanOrEqual(2);
        expect(Math.max(`${speaker}: ${lines[0]}`.length, lines[1]?.length ?? 0)).toBeLessThanOrEqual(42);
        expect(end).toBeLessThanOrEqual(Math.min(start + 7, made[index + 1]?.start ?? Infinity));
      }
    };
    fc.assert(fc.property(spoken, check), { seed: 8 });
  });
});
