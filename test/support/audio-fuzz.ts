import fc from 'fast-check';
import { expect } from 'vitest';
import { Failure } from '../../shared/errors/failure.ts';
import { checkInput } from '../../shared/stt/input/audio.ts';
import { piecesOf } from '../../shared/stt/input/pieces.ts';
import { FORMATS } from '../../shared/stt/provider.ts';
import { StreamInput } from '../../shared/stt/streams/stream-input.ts';

const RUNS = { seed: 7, numRuns: Number(process.env.PATCHBAY_FUZZ_RUNS ?? 300) };
const INTAKE = { formats: FORMATS, limit: { seconds: 1, bytes: 1 << 20 }, pcm16: { mostChannels: 1 } };
const CONFIG = { format: 'wav' };

async function readEveryWay(bytes) {
  const stream = new StreamInput(CONFIG);
  const ways = [
    () => [checkInput(bytes, CONFIG)],
    () => [...stream.push(bytes), ...stream.finish()].map(({ input }) => input),
  ];
  for (const way of ways) {
    try {
      for (const input of way()) {
        expect(input.seconds === undefined || (input.seconds > 0 && Number.isFinite(input.seconds))).toBe(true);
        for (const piece of piecesOf(input, INTAKE, 'test')) await piece.load();
      }
    } catch (thrown) {
      if (!(thrown instanceof Failure)) throw thrown;
      expect(['invalid-audio', 'too-large']).toContain(thrown.kind);
    }
  }
}

/** Damages a file, mostly in its headers, and reads and cuts it. Only clean refusals may come out. */
export async function fuzzAudio(file) {
  const place = fc.oneof(fc.nat(63), fc.nat(Math.min(400, file.length - 1)), fc.nat(file.length - 1));
  const value = fc.oneof(fc.constantFrom(0, 1, 0x7f, 0x80, 0xff), fc.nat(255));
  const damage = fc.asyncProperty(
    fc.array(fc.tuple(place, value), { maxLength: 6 }),
    fc.option(place, { freq: 2 }),
    (edits, end) => {
      const bytes = Uint8Array.from(file);
      for (const [at, byte] of edits) bytes[at] = byte;
      return readEveryWay(bytes.subarray(0, end ?? undefined));
    },
  );
  await fc.assert(damage, RUNS);
}
