import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { BUCKET, LOCKED_BUCKET, s3Error } from '../../stand-ins/aws-s3.ts';
import { samplesOf, secondsOf } from '../../stand-ins/speech-audio.ts';
import { wavFile } from '../../stand-ins/tones.ts';
import { errorOf } from '../../support/components.ts';
import { serve } from '../../support/server.ts';
import { gate, inTextOrder, prose, sameBytes, setUpTts, TTS_TARGETS } from '../../support/tts.ts';

async function setUp(name, options?) {
  const setting = await setUpTts(name, options);
  const start = (text, where, breaks?) =>
    setting.tts.advanced.synthesizeLongForm(text, setting.voice, where, breaks && Uint32Array.from(breaks));
  return { ...setting, start };
}

describe.each(TTS_TARGETS)('$name long form', ({ name }) => {
  it('writes a file as it is polled, with true progress and chapters', async () => {
    const { start, out, folder, vendor, speak } = await setUp(name, { env: { TTS_PROVIDER_CONCURRENCY: '1' } });
    const last = gate();
    vendor.around(
      (reply) => reply,
      (reply) => last.opened.then(() => reply),
    );
    const chapters = [`🌍 ${prose(900)} `, prose(5200)];
    const [first, second] = chapters.map((chapter) => [...chapter].length);
    const operation = await start(chapters.join(''), `${out}/book.mp3`, [first]);
    let progress = 0;
    while (progress === 0 && (await operation.getStatus()) === 'processing') progress = await operation.getProgress();
    expect(progress).toBeCloseTo(first / (first + second));
    expect(await operation.getStatus()).toBe('processing');
    expect(readdirSync(folder)).not.toContain('book.mp3');
    last.open();
    while ((await operation.getStatus()) === 'processing');
    const result = await operation.getResult();
    expect([await operation.getStatus(), await operation.getProgress()]).toEqual(['completed', 1]);
    expect([...result.chapterDurations]).toEqual(chapters.map((chapter) => expect.closeTo(secondsOf(chapter), 1)));
    expect(result.totalDuration).toBeCloseTo(result.chapterDurations[0] + result.chapterDurations[1]);
    expect(readdirSync(folder)).toEqual(['book.mp3']);
    const parts = [(await speak(chapters[0])).audioData, (await speak(chapters[1])).audioData];
    expect(sameBytes(readFileSync(join(folder, 'book.mp3')), Buffer.concat(parts))).toBe(true);
    expect(result.metadata).toMatchObject({
      characterCount: first + second,
      audioSizeBytes: Buffer.concat(parts).length,
    });
    expect((await errorOf(operation.cancel())).val).toContain('completed');
  });

  it.each(['s3', 'gs'])('writes to %s://', async (scheme) => {
    const { start, s3, storage, speak } = await setUp(name);
    const location = `${scheme}://${BUCKET}/a b/ü+.mp3`;
    expect((await (await start('A short book.', location)).getResult()).outputLocation).toBe(location);
    const { body, type } = (scheme === 's3' ? s3 : storage).objects.get(`${BUCKET}/a b/ü+.mp3`);
    expect([type, sameBytes(body, (await speak('A short book.')).audioData)]).toEqual(['audio/mpeg', true]);
  });

  it('cancels, paying for no more and leaving nothing behind', async () => {
    const { start, out, folder, s3, vendor } = await setUp(name, { always: () => undefined });
    for (const location of [`${out}/book.mp3`, `s3://${BUCKET}/book.mp3`]) {
      const operation = await start(prose(60_000), location);
      await operation.cancel();
      expect([await operation.getStatus(), await operation.getProgress()]).toEqual(['cancelled', 0]);
      expect((await errorOf(operation.getResult())).val).toContain('cancelled');
    }
    expect([readdirSync(folder), s3.uploads.size, s3.objects.size]).toEqual([[], 0, 0]);
    expect(vendor.said.length).toBeLessThanOrEqual(8);
  });

  it("fails with the vendor's error, and cleans up", async () => {
    const { start, out, folder, vendor } = await setUp(name);
    vendor.next({ status: 403 });
    const operation = await start('A short book.', `${out}/book.mp3`);
    while ((await operation.getStatus()) === 'processing');
    expect([await operation.getStatus(), (await errorOf(operation.getResult())).tag]).toEqual([
      'failed',
      'access-denied',
    ]);
    expect(readdirSync(folder)).toEqual([]);
  });

  it('refuses what cannot be written, before paying', async () => {
    const { start, out, vendor } = await setUp(name);
    for (const [location, tag, breaks] of [
      ['', 'invalid-storage-location'],
      ['ftp://example.invalid/a.mp3', 'invalid-storage-location'],
      [`s3://${BUCKET}/../a.mp3`, 'invalid-storage-location'],
      ['s3://absent/a.mp3', 'invalid-storage-location'],
      [`${out}/absent/a.mp3`, 'invalid-storage-location'],
      [`s3://${LOCKED_BUCKET}/a.mp3`, 'storage-access-denied'],
      [`gs://${LOCKED_BUCKET}/a.mp3`, 'storage-access-denied'],
      [`${out}/a.m4b`, 'unsupported-operation'],
      [`${out}/a.mp3`, 'invalid-configuration', [5, 2]],
      [`${out}/a.mp3`, 'invalid-configuration', [500]],
    ]) {
      expect((await errorOf(start('A short book.', location, breaks))).tag, location).toBe(tag);
    }
    expect(vendor.said).toEqual([]);
  });
});

describe('long form, on any provider', () => {
  it('uploads WAV in parts, with true sizes in the first', async () => {
    const { start, s3, vendor } = await setUp('tts-deepgram');
    const text = prose(6500);
    await (await start(text, `s3://${BUCKET}/book.wav`)).getResult();
    const samples = Buffer.concat(inTextOrder(vendor.said, text).map((piece) => samplesOf(piece, 24_000)));
    expect(sameBytes(s3.objects.get(`${BUCKET}/book.wav`).body, wavFile(samples, 24_000))).toBe(true);
    expect(s3.requests.filter(({ method }) => method === 'PUT').length).toBeGreaterThan(1);
  });

  it('does not take an error inside a 200 for a finished upload', async () => {
    const { start, s3 } = await setUp('tts-deepgram');
    const operation = await start('A short book.', `s3://${BUCKET}/book.mp3`);
    s3.next({ headers: { etag: '"a"' } }, s3Error(200, 'InternalError', 'Try again.'));
    expect((await errorOf(operation.getResult())).val).toContain('InternalError');
  });

  it('takes SSML, with chapter breaks counted in its source', async () => {
    const { start, out } = await setUp('tts-deepgram');
    const source = '<speak>Ten &amp; six <break time="2s"/>Four</speak>';
    const { chapterDurations } = await (await start(source, `${out}/a.wav`, [source.indexOf('Four')])).getResult();
    expect([...chapterDurations]).toEqual([expect.closeTo(2.5), expect.closeTo(0.2)]);
  });

  it('puts to a presigned URL with no credentials, and never shows its signature', async () => {
    const { start, tts, speak } = await setUp('tts-deepgram', { env: { TTS_PROVIDER_LOG_LEVEL: 'debug' } });
    const store = await serve(() => ({}));
    const url = `${store.url}/a%20b.wav?X-Amz-Signature=s3cr3t%2B`;
    const result = await (await start('A short book.', url)).getResult();
    const [{ method, raw, headers, body }] = store.requests;
    expect([method, store.url + raw.url, headers.authorization]).toEqual(['PUT', url, undefined]);
    expect(sameBytes(body, (await speak('A short book.', { audioConfig: { format: 'wav' } })).audioData)).toBe(true);
    store.next(s3Error(403, 'SignatureDoesNotMatch', 'You sent s3cr3t+'));
    const refused = await errorOf((await start('A short book.', url)).getResult());
    expect(refused.tag).toBe('storage-access-denied');
    expect(`${result.outputLocation} ${refused.val} ${await tts.stderr()}`).not.toContain('s3cr3t');
    expect((await errorOf(start(prose(100_000), url))).val).toContain('at most');
  });
});

describe.each([
  ['tts-polly', 's3', 'gs'],
  ['tts-google', 'gs', 's3'],
])("%s's own jobs", (name, scheme, other) => {
  it('run for a folder, outlast a failed poll, and are measured from the object', async () => {
    const { start, vendor, s3, storage } = await setUp(name, { env: { TTS_PROVIDER_MAX_RETRIES: '0' } });
    const text = prose(6000);
    const operation = await start(text, `${scheme}://${BUCKET}/books/`);
    expect((await errorOf(operation.cancel())).tag).toBe('unsupported-operation');
    vendor.next({ status: 503 });
    expect(await operation.getStatus()).toBe('pending');
    const { outputLocation, totalDuration, metadata } = await operation.getResult();
    const [[object, { body }]] = (scheme === 's3' ? s3 : storage).objects;
    expect([outputLocation, metadata.audioSizeBytes, vendor.said]).toEqual([`${scheme}://${object}`, body.length, []]);
    expect(totalDuration).toBeCloseTo(secondsOf(text), 1);
  });

  it('report their failure', async () => {
    const { start, vendor } = await setUp(name);
    const operation = await start('A book.', `${scheme}://${BUCKET}/`);
    const SynthesisTask = { TaskId: 'a', TaskStatus: 'failed', TaskStatusReason: 'Access denied to the bucket' };
    const error = { code: 7, message: 'Access denied to the bucket' };
    vendor.next({ json: { SynthesisTask, name: 'projects/a/locations/b/operations/1', done: true, error } });
    expect([await operation.getStatus(), (await errorOf(operation.getResult())).tag]).toEqual([
      'failed',
      'storage-access-denied',
    ]);
  });

  it('are refused where they do not fit', async () => {
    const { start } = await setUp(name);
    expect((await errorOf(start('A book.', `${other}://${BUCKET}/`))).val).toContain('name a file');
    expect((await errorOf(start('A book.', `${scheme}://${BUCKET}/`, [2]))).val).toContain('no chapters');
  });
});
