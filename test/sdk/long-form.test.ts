import { once } from 'node:events';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { clientOf } from '../support/library/index.ts';
import { gate, prose, startBackend } from '../support/tts.ts';

const TEXT = prose(30_000);

async function setUp(options) {
  const { env, folder, vendor } = await startBackend('tts-elevenlabs');
  const tts = await clientOf('tts-elevenlabs', { ...env, TTS_PROVIDER_CONCURRENCY: '2' });
  const [held, requests] = [gate(), []];
  async function hold(reply, response) {
    requests.push(once(response, 'close'));
    await held.opened;
    return reply;
  }
  vendor.around(...Array(50).fill(hold));
  const book = await tts.speakLongForm(TEXT, join(folder, 'book.mp3'), { voice: 'voice1', ...options });
  await vi.waitUntil(() => requests.length === 2, 60_000);
  return { tts, book, folder, vendor, requests, answer: held.open };
}

it("tells a book's progress while its result is awaited", async () => {
  const { book, folder, vendor, answer } = await setUp();
  const finishing = book.result();
  const shares = [await book.progress()];
  answer();
  while (shares.at(-1) < 1) shares.push(await book.progress());
  expect([shares[0], shares]).toEqual([0, shares.toSorted()]);
  expect((await finishing).bytes).toBe(statSync(join(folder, 'book.mp3')).size);
  expect(vendor.said.join('').length).toBe(TEXT.length);
});

it('cancels a book at once while its result is awaited, and asks for no more', async () => {
  const { book, folder, requests } = await setUp();
  const finishing = book.result().catch(({ message }) => message);
  await book.progress();
  await book.cancel();
  await Promise.all(requests);
  expect([await book.status(), await finishing]).toEqual(['cancelled', expect.stringContaining('was cancelled')]);
  expect([requests.length, readdirSync(folder)]).toEqual([2, []]);
});

it('goes on with a book when a question about it is given up', async () => {
  const { book, answer } = await setUp();
  await expect(book.progress({ signal: AbortSignal.timeout(1) })).rejects.toMatchObject({ name: 'TimeoutError' });
  answer();
  expect((await book.result()).bytes).toBeGreaterThan(0);
});

it('cancels a book when the signal that it was started with fires', async () => {
  const controller = new AbortController();
  const { book, folder, requests } = await setUp({ signal: controller.signal });
  controller.abort();
  await Promise.all(requests);
  await expect(book.result()).rejects.toMatchObject({ name: 'AbortError' });
  await book.cancel();
  expect([requests.length, readdirSync(folder)]).toEqual([2, []]);
});

it('removes an unfinished book when the client is closed', async () => {
  const { tts, folder } = await setUp();
  expect(readdirSync(folder)).toHaveLength(1);
  await tts.close();
  expect(readdirSync(folder)).toEqual([]);
});
