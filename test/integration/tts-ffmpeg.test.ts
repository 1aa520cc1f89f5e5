import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { samplesOf } from '../stand-ins/speech-audio.ts';
import { debianPackages, run, temporaryFolder } from '../support/tools.ts';
import { as, drain, joined, plain, sameBytes, setUpTts, ssml } from '../support/tts.ts';

// The stand-in answers with what ffmpeg's encoders make, and ffmpeg's decoders judge what we make of that.

const ENCODERS = { mp3: ['libmp3lame', 'mp3'], opus: ['libopus', 'ogg'], aac: ['aac', 'adts'] };
const BARE = { pcm: 's16le', mulaw: 'mulaw', alaw: 'alaw' };
const TWO_SENTENCES = '<speak><break time="500ms"/>Twenty characters 1.<break time="1s"/>Twenty characters 2.</speak>';

let files = 0;

function asFile(folder, bytes) {
  const path = join(folder, `audio-${++files}`);
  writeFileSync(path, bytes);
  return path;
}

async function setUp(encodeSamples = samplesOf) {
  const folder = temporaryFolder().path;
  async function encode(text, { codec, rate, kilobits }) {
    if (!ENCODERS[codec]) return encodeSamples(text, rate);
    const [encoder, container] = ENCODERS[codec];
    const input = asFile(folder, samplesOf(text, rate));
    const output = ['-c:a', encoder, '-b:a', `${kilobits}k`, '-f', container, `${input}.out`];
    await run('ffmpeg', ['-v', 'error', '-f', 's16le', '-ar', `${rate}`, '-i', input, ...output]);
    return readFileSync(`${input}.out`);
  }

  /** Any complaint of ffmpeg's, such as a bad checksum, fails the test. */
  async function decode(bytes, format, rate?, channels?) {
    const stated = BARE[format] ? ['-f', BARE[format], '-ar', `${rate}`, '-ac', `${channels}`] : [];
    const input = ['-err_detect', 'crccheck+explode', ...stated, '-i', asFile(folder, bytes)];
    const { stdout, stderr } = await run('ffmpeg', ['-v', 'error', ...input, '-bitexact', '-f', 'wav', '-'], {
      encoding: 'buffer',
    });
    expect(`${stderr}`).toBe('');
    const facts = { channels: stdout.readUInt16LE(22), rate: stdout.readUInt32LE(24), data: stdout.subarray(44) };
    const samples = new Int16Array(new Uint8Array(facts.data).buffer);
    const perSecond = facts.rate * facts.channels;
    const peakAt = (second) => Math.max(...samples.subarray(second * perSecond, (second + 0.1) * perSecond));
    return { ...facts, samples, seconds: samples.length / perSecond, peakAt };
  }
  return { ...(await setUpTts('tts-deepgram', { encode })), decode };
}

const FORMATS = [
  ['mp3', 24_000, 1],
  ['ogg-opus', 48_000, 1],
  ['aac', 22_050, 1],
  ['wav', 44_100, 2],
  ['flac', 24_000, 1],
  ['flac', 11_025, 2],
  ['pcm', 22_050, 1],
  ['mulaw', 8000, 2],
  ['alaw', 12_000, 1],
];

describe('ffmpeg', () => {
  beforeAll(() => debianPackages('ffmpeg'));

  it.each(FORMATS)('decodes joined and streamed %s at %i Hz in %i channels', async (format, rate, channels) => {
    const { tts, voice, speak, decode } = await setUp();
    const { audioData, metadata } = await speak(ssml(TWO_SENTENCES), as(format, rate, channels));
    const stream = await tts.streaming.createStream(voice, as(format, rate, channels));
    await stream.sendText(ssml(TWO_SENTENCES));
    await stream.finish();
    for (const bytes of [audioData, joined(await drain(() => stream.receiveChunk()))]) {
      const decoded = await decode(bytes, format, rate, channels);
      expect(decoded).toMatchObject({ rate, channels, seconds: expect.closeTo(metadata.durationSeconds, 2) });
      // Lossy encoders pad each clip by a few frames.
      expect(Math.abs(decoded.seconds - 3.5)).toBeLessThan(BARE[format] || /wav|flac/.test(format) ? 0.001 : 0.2);
      expect([0.2, 1, 2, 3].map((second) => Math.round(decoded.peakAt(second) / 12_000))).toEqual([0, 1, 0, 1]);
    }
  });

  it('gets the very samples back from FLAC: silence, a tone, noise and extremes', async () => {
    const noise = (_, n) => (n ** 3 * 48_271) % 65_521;
    const samples = Buffer.concat([
      Buffer.alloc(5000),
      samplesOf('x'.repeat(330), 8000),
      Buffer.from(Int16Array.from({ length: 3000 }, noise).buffer),
      Buffer.from(Int16Array.from({ length: 3000 }, (_, n) => (n % 700 ? 0 : -32_768)).buffer),
      Buffer.from(Int16Array.from({ length: 2789 }, (_, n) => (n % 2 ? 32_767 : -32_768)).buffer),
    ]);
    const { speak, decode } = await setUp(() => samples);
    const { audioData } = await speak(plain('Hi'), as('flac', 8000));
    expect(sameBytes((await decode(audioData, 'flac')).data, samples)).toBe(true);
    expect(audioData.length).toBeLessThan(samples.length);
  });

  it.each(['mulaw', 'alaw'])('gets every level back from %s, to within its step', async (format) => {
    const ramp = Int16Array.from({ length: 65_536 }, (_, index) => index - 32_768);
    const { speak, decode } = await setUp(() => Buffer.from(ramp.buffer));
    const { samples } = await decode((await speak(plain('Hi'), as(format, 24_000))).audioData, format, 24_000, 1);
    expect(
      ramp.filter((level, index) => !(Math.abs(samples[index] - level) <= 12 + Math.abs(level) / 30)),
    ).toHaveLength(0);
  });
});
