import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { base64Parts } from '../../../shared/bytes/base64-parts.ts';
import { joinTexts } from '../../../shared/stt/transcript/hypotheses.ts';
import { setUp, WAV } from '../../support/stt.ts';

describe('joining', () => {
  it('puts a space between stretches, except in scripts that have none', () => {
    expect(joinTexts([' One.', '', 'Two ', '你好。', '再见', '안녕', '하세요'])).toBe(
      'One. Two 你好。再见 안녕 하세요',
    );
  });

  it('encodes parts as the base64 of the whole', () => {
    const agrees = (parts) =>
      expect(Buffer.concat(base64Parts(parts)).toString()).toBe(Buffer.concat(parts).toString('base64'));
    fc.assert(
      fc.property(fc.array(fc.uint8Array({ maxLength: 7 })), (parts) => void agrees(parts)),
      { seed: 7 },
    );
  });

  it('orders the words of overlapping speakers by time, and keeps both', async () => {
    const word = (text, offsetMilliseconds) => ({ text, offsetMilliseconds, durationMilliseconds: 600 });
    const turn = (speaker, ...words) => ({
      ...words[0],
      text: words.map(({ text }) => text).join(' '),
      speaker,
      words,
    });
    const { vendor, transcribe } = await setUp('azure');
    vendor.next({ json: { phrases: [turn(2, word('go', 0), word('on', 700)), turn(1, word('yes', 300))] } });
    const [{ text, words }] = (await transcribe(WAV, { enableSpeakerDiarization: true })).alternatives;
    expect(text).toBe('go on yes');
    expect(words.map((item) => [item.text, item.startTime, item.endTime, item.speakerId])).toEqual([
      ['go', 0, 0.6, '0'],
      ['yes', 0.3, 0.9, '1'],
      ['on', 0.7, 1.3, '0'],
    ]);
  });
});
