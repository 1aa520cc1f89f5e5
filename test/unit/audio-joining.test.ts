import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { FrameJoiner } from '../../shared/audio/join-frames.ts';
import { OpusJoiner } from '../../shared/audio/join-opus.ts';
import { SampleJoiner } from '../../shared/audio/join-samples.ts';
import { Failure } from '../../shared/errors/failure.ts';
import { audioOf } from '../stand-ins/speech-audio.ts';
import { tone, wavFile } from '../stand-ins/tones.ts';

const RUNS = { seed: 6, numRuns: Number(process.env.PATCHBAY_FUZZ_RUNS ?? 40) };

const samples = (from, format, sampleRate, channels = 1) =>
  new SampleJoiner({ coding: 'pcm', sampleRate: from }, { format, sampleRate, channels });

function join(joiner, clips, step = Number.POSITIVE_INFINITY) {
  const parts = [];
  for (const clip of clips) {
    for (let at = 0; at < clip.length; at += step) parts.push(...joiner.write(clip.subarray(at, at + step)));
    joiner.endClip();
  }
  const whole = Buffer.concat([...parts, ...joiner.finish()]);
  whole.set(joiner.finalHeader());
  return whole;
}

/** In decibels against the test tone, away from the ends. */
function levelOf(bytes, minus = new Uint8Array(bytes.length)) {
  const [a, b] = [bytes, minus].map((pcm) => new Int16Array(new Uint8Array(pcm).buffer).subarray(200, -200));
  const power = a.reduce((sum, sample, index) => sum + (sample - b[index]) ** 2, 0) / a.length;
  return 10 * Math.log10(power / (12_000 ** 2 / 2));
}

describe('resampling', () => {
  it.each([
    [16_000, 48_000],
    [16_000, 44_100],
    [24_000, 22_050],
    [48_000, 8000],
    [16_000, 12_345],
  ])('from %i to %i Hz keeps a tone, in time and at its length', (from, to) => {
    const output = join(samples(from, 'pcm', to), [tone(1, from, 2000)]);
    expect(output.length).toBe(2 * to);
    expect(levelOf(output, tone(1, to, 2000))).toBeLessThan(-50);
  });

  it.each([
    [16_000, 11_025, 5600],
    [24_000, 8000, 4100],
    [48_000, 44_100, 23_000],
  ])('from %i to %i Hz removes a tone at %i Hz, above the new Nyquist limit', (from, to, hertz) => {
    expect(levelOf(join(samples(from, 'pcm', to), [tone(1, from, hertz)]))).toBeLessThan(-55);
  });

  it('clips an overshoot rather than wrapping it round', () => {
    const step = Int16Array.from({ length: 200 }, (_, index) => (index < 100 ? 0 : 32_767));
    const output = join(samples(16_000, 'pcm', 48_000), [new Uint8Array(step.buffer)]);
    expect(Math.min(...new Int16Array(new Uint8Array(output).buffer).subarray(305, 550))).toBeGreaterThan(29_000);
  });
});

describe('joining', () => {
  const TEXT = 'Ten chars.';
  const KINDS = [
    ['mp3', () => new FrameJoiner('mp3'), audioOf(TEXT, { codec: 'mp3', rate: 24_000 })],
    ['aac', () => new FrameJoiner('aac'), audioOf(TEXT, { codec: 'aac' })],
    ['opus', () => new OpusJoiner(), audioOf(TEXT, { codec: 'opus' })],
    ['wav', () => samples(8000, 'wav', 11_025, 2), wavFile(tone(0.5, 8000), 8000)],
    ['flac', () => samples(8000, 'flac', 8000), tone(0.5, 8000)],
  ];

  it.each(KINDS)('%s gives the same bytes however the input arrives', (_, create, clip) => {
    const whole = create();
    const expected = join(whole, [clip, clip]);
    expect(whole.seconds).toBeCloseTo(1, 1);
    for (const step of [3, 100, 1001]) expect(join(create(), [clip, clip], step).equals(expected)).toBe(true);
  });

  it('keeps and counts every whole MP3 frame, through changes of padding and bit rate, and past tags', () => {
    // At 44.1 kHz, a frame of 64 kbit/s (index 5) is 208 bytes and one of 128 (index 9) is 417, or one more if padded.
    function frameOf([index, length], padding) {
      const frame = new Uint8Array(length + padding);
      frame.set([0xff, 0xfb, (index << 4) | (padding << 1), 0xc0]);
      return frame;
    }
    const tag = Buffer.from('ID3\x04\0\0\0\0\0\x02\xff\xfb', 'latin1');
    const frame = fc.tuple(fc.constantFrom([5, 208], [9, 417]), fc.nat(1)).map(([kind, pad]) => frameOf(kind, pad));
    const part = fc.oneof({ arbitrary: frame, weight: 8 }, { arbitrary: fc.constant(tag), weight: 1 });
    const steps = fc.integer({ min: 100, max: 5000 });
    fc.assert(
      fc.property(frame, fc.array(part, { minLength: 10, maxLength: 40 }), steps, (first, rest, step) => {
        const frames = [first, ...rest.filter((bytes) => bytes !== tag)];
        const cutShort = frames.at(-1).subarray(0, -1);
        const joiner = new FrameJoiner('mp3');
        const output = join(joiner, [Buffer.concat([first, ...rest, cutShort])], step);
        expect(output.equals(Buffer.concat(frames))).toBe(true);
        expect(joiner.seconds).toBe((frames.length * 1152) / 44_100);
      }),
      RUNS,
    );
  });

  it.each(KINDS)('%s answers damaged input with audio or a clean error', (_, create, clip) => {
    const edits = fc.array(fc.tuple(fc.nat(120), fc.nat(255)), { minLength: 1, maxLength: 6 });
    fc.assert(
      fc.property(edits, fc.nat(clip.length), (changes, cut) => {
        const damaged = Uint8Array.from(clip.subarray(0, cut % 2 ? cut : undefined));
        for (const [at, byte] of changes) damaged[at] = byte;
        const joiner = create();
        try {
          join(joiner, [clip, damaged]);
          expect(joiner.seconds).toBeGreaterThan(0.45);
        } catch (thrown) {
          expect(thrown).toBeInstanceOf(Failure);
        }
      }),
      { ...RUNS, numRuns: RUNS.numRuns * 5 },
    );
  });

  it('passes over chunks before and after the samples of a WAV', () => {
    const pcm = tone(0.1, 8000);
    const file = Buffer.from(wavFile(pcm, 8000));
    const list = Buffer.from('LIST\x04\0\0\0INFO');
    const tagged = Buffer.concat([file.subarray(0, 36), list, file.subarray(36), list]);
    expect(join(samples(8000, 'wav', 8000), [tagged], 7).equals(file)).toBe(true);
  });

  it('takes only the bytes that a view covers, even at an odd offset', () => {
    const buffer = Buffer.alloc(8192, 0x55).fill(0, 17, 117);
    expect(join(samples(8000, 'pcm', 8000, 2), [buffer.subarray(17, 117)])).toEqual(Buffer.alloc(200));
  });

  it('does not take samples for MP3 because some of them look like a frame', () => {
    const clip = wavFile(audioOf('Hi', { codec: 'mp3', rate: 24_000 }), 8000);
    expect(() => join(new FrameJoiner('mp3'), [clip])).toThrow('not mp3 audio: RIFF');
  });

  it('refuses clips at another rate than was expected', () => {
    expect(() => join(samples(8000, 'wav', 8000), [wavFile(tone(0.1, 16_000), 16_000)])).toThrow('16000 Hz');
    const clips = [24_000, 22_050].map((rate) => audioOf('Hi', { codec: 'mp3', rate }));
    expect(() => join(new FrameJoiner('mp3'), clips)).toThrow('cannot be joined');
  });
});
