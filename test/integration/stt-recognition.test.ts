import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { open } from '../support/components.ts';
import { readSpeech, wordErrors } from '../support/read-speech.ts';
import { freePort } from '../support/server.ts';
import { drain, PCM, sendInChunks } from '../support/stt.ts';
import { pythonWith, startProcess } from '../support/tools.ts';

const BYTES_PER_SECOND = 32_000;
const GAP = BYTES_PER_SECOND / 2;

let server;
let env;
let clips;

beforeAll(async () => {
  clips = await readSpeech();
  const { python } = await pythonWith('pocketsphinx==5.1.1');
  const port = await freePort();
  const script = fileURLToPath(new URL('../support/pocketsphinx-server.py', import.meta.url));
  server = await startProcess(python, [script, String(port)], { port });
  env = { STT_PROVIDER_ENDPOINT: `http://127.0.0.1:${port}`, STT_PROVIDER_TIMEOUT: '600' };
});
afterAll(() => server?.close());

/** The clips one after another, with half a second between them, and white noise of this amplitude over it all. */
function talk(amplitude) {
  const bytes = Uint8Array.from(Buffer.concat(clips.flatMap(({ pcm }) => [pcm, new Uint8Array(GAP)])));
  let state = 1;
  const samples = new Int16Array(bytes.buffer).map((sample) => {
    state = (state * 48_271) % 2_147_483_647;
    return sample + (state / 2_147_483_647 - 0.5) * 2 * amplitude;
  });
  return new Uint8Array(samples.buffer);
}

describe.each([
  ['clean speech', 0],
  ['speech in noise', 250],
])('PocketSphinx behind stt-whisper, on %s', (condition, amplitude) => {
  it('hears a stream of 20 ms chunks as well as whole clips, with no word lost or doubled at a cut', async () => {
    const { transcription } = await open('stt-whisper', env);
    const audio = talk(amplitude);
    const whole = [];
    let offset = 0;
    for (const { pcm } of clips) {
      const start = offset / BYTES_PER_SECOND;
      const [{ words }] = (await transcription.transcribe(audio.slice(offset, offset + pcm.length), PCM, undefined))
        .alternatives;
      whole.push(
        ...words.map((word) => ({ text: word.text, startTime: start + word.startTime, endTime: start + word.endTime })),
      );
      offset += pcm.length + GAP;
    }
    const stream = await transcription.transcribeStream(PCM, undefined);
    await sendInChunks(stream, audio, BYTES_PER_SECOND / 50);
    const utterances = await drain(stream);
    const streamed = utterances.flatMap(({ words }) => words);

    const said = clips.flatMap(({ words }) => words);
    const rate = (words) =>
      (100 *
        wordErrors(
          words.map(({ text }) => text),
          said,
        )) /
      said.length;
    process.stdout.write(
      `${condition}: ${rate(whole).toFixed(1)}% of words wrong whole, ${rate(streamed).toFixed(1)}% streamed\n`,
    );
    expect(rate(whole)).toBeLessThan(70);
    expect(rate(streamed)).toBeLessThanOrEqual(rate(whole) + 3);
    expect(utterances.length).toBeGreaterThanOrEqual(clips.length);

    // A word that was cut through would show at the end of one utterance and the start of the next, or in neither.
    const overlaps = (word, from, to) => Math.min(word.endTime, to) - Math.max(word.startTime, from) > 0.1;
    for (const [index, { words }] of utterances.slice(1).entries()) {
      const [last, first] = [utterances[index].words.at(-1), words[0]];
      expect(first.startTime).toBeGreaterThan(last.endTime);
      const lost = whole.filter(
        (word) => word.startTime >= last.endTime - 0.02 && word.endTime <= first.startTime + 0.02,
      );
      const doubled = whole.filter((word) =>
        [last, first].every((edge) => overlaps(word, edge.startTime, edge.endTime)),
      );
      expect({ lost, doubled }).toEqual({ lost: [], doubled: [] });
    }
  });
});
