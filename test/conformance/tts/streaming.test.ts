import { once } from 'node:events';
import { describe, expect, it } from 'vitest';
import { samplesOf } from '../../stand-ins/speech-audio.ts';
import { errorOf, testingBuilds } from '../../support/components.ts';
import {
  as,
  drain,
  gate,
  inTextOrder,
  joined,
  nextChunk,
  plain,
  prose,
  sameBytes,
  setUpTts,
  ssml,
  TTS_TARGETS,
} from '../../support/tts.ts';

async function setUp(name, options = as('pcm', 8000), more?) {
  const setting = await setUpTts(name, more);
  const stream = await setting.tts.streaming.createStream(setting.voice, options);
  return { ...setting, stream, receive: () => stream.receiveChunk() };
}

const samplesOfAll = (texts) => Buffer.concat(texts.map((text) => samplesOf(text, 8000)));

describe.each(TTS_TARGETS)('$name streams', ({ name }) => {
  it('gives audio before the text is finished, and goes through its states', async () => {
    const { stream, receive } = await setUp(name);
    const state = async () => [await stream.getStatus(), await stream.hasPendingAudio()];
    expect([await state(), await receive()]).toEqual([['ready', false], undefined]);
    for (const fragment of ['Hel', 'lo there', '. And', ' the rest']) await stream.sendText(plain(fragment));
    expect(await state()).toEqual(['processing', true]);
    const first = await nextChunk(receive);
    await stream.finish();
    const chunks = [first, ...(await drain(receive))];
    expect(sameBytes(joined(chunks), samplesOfAll(['Hello there. ', 'And the rest']))).toBe(true);
    expect(chunks.map(({ sequenceNumber }) => sequenceNumber)).toEqual(chunks.map((_, index) => index));
    expect([await state(), await receive()]).toEqual([['finished', false], undefined]);
    expect((await errorOf(stream.sendText(plain('More')))).val).toContain('finished');
    await stream.close();
    expect(await stream.getStatus()).toBe('closed');
    expect((await errorOf(receive())).val).toContain('closed');
  });

  it('keeps numbers and brackets whole', async () => {
    const { stream, receive, vendor } = await setUp(name);
    for (const fragment of ['It costs $3.', '50 (really.', ') Bye.']) await stream.sendText(plain(fragment));
    await stream.finish();
    await drain(receive);
    expect(vendor.said.toSorted()).toEqual(['Bye.', 'It costs $3.50 (really.) ']);
  });

  it('takes SSML that is cut anywhere, and loses nothing to a bad fragment', async () => {
    const { stream, receive, vendor } = await setUp(name);
    for (const fragment of ['<speak>A &am', 'p; B<break time="1.', '5s"/>C. <emphasis>D. '])
      await stream.sendText(ssml(fragment));
    expect((await errorOf(stream.sendText(ssml('X</wrong>')))).tag).toBe('invalid-ssml');
    expect((await errorOf(stream.finish())).tag).toBe('invalid-ssml');
    await stream.sendText(ssml('E</emphasis></speak>'));
    await stream.finish();
    await drain(receive);
    expect(vendor.said.toSorted().join('')).toBe('A & BC. D. E');
  });

  it('times each chunk, and says where its sentence begins', async () => {
    const { stream, receive } = await setUp(name, { ...as('pcm', 8000), enableTiming: true });
    await stream.sendText(plain('One 🌍 two. Three four.'));
    await stream.finish();
    let bytes = 0;
    for (const { data, timingInfo } of (await drain(receive)).filter((chunk) => chunk.data.length > 0)) {
      expect(timingInfo.startTimeSeconds).toBeCloseTo(bytes / 16_000);
      expect(timingInfo.textOffset).toBe(bytes < 11 * 800 ? 0 : 11);
      bytes += data.length;
      expect(timingInfo.endTimeSeconds).toBeCloseTo(bytes / 16_000);
    }
    expect(bytes).toBe(22 * 800);
  });

  it('sends the same text again after a 503', async () => {
    const { stream, receive, vendor } = await setUp(name);
    vendor.next({ status: 503, headers: { 'retry-after': '0' } });
    await stream.sendText(plain('Only this.'));
    await stream.finish();
    expect(sameBytes(joined(await drain(receive)), samplesOfAll(['Only this.']))).toBe(true);
  });

  it('runs no further ahead of a slow reader than the concurrency setting', async () => {
    const { stream, receive, vendor, speak } = await setUp(name, undefined, { env: { TTS_PROVIDER_CONCURRENCY: '2' } });
    const text = prose(500);
    await stream.sendText(plain(text));
    await speak('Meanwhile');
    expect(vendor.said.length).toBeLessThanOrEqual(3);
    await stream.finish();
    const audio = joined(await drain(receive));
    const sentences = inTextOrder(
      vendor.said.filter((said) => said !== 'Meanwhile'),
      text,
    );
    expect(sentences.join('')).toBe(text);
    expect(sameBytes(audio, samplesOfAll(sentences))).toBe(true);
  });

  it('hangs up on the vendor when it is closed', async () => {
    const { stream, receive, vendor } = await setUp(name);
    let hungUp;
    vendor.around((_, response) => {
      hungUp = once(response, 'close');
    });
    await stream.sendText(plain('Never heard. '));
    while (!hungUp) expect(await receive()).toBeUndefined();
    await stream.close();
    // Under jco a connection stays open after its handles are dropped, so only the sources can show it closing.
    if (!testingBuilds) await hungUp;
    expect(await stream.hasPendingAudio()).toBe(false);
  });

  it('ends the stream that lay idle longest when too many are open', async () => {
    const { tts, voice, stream, receive } = await setUp(name);
    const idle = await tts.streaming.createStream(voice, undefined);
    await receive();
    for (let count = 0; count < 63; count++) await tts.streaming.createStream(voice, undefined);
    expect([await stream.getStatus(), await idle.getStatus()]).toEqual(['ready', 'error']);
    expect((await errorOf(idle.receiveChunk())).val).toContain('more than 64 streams');
  });
});

describe.each(TTS_TARGETS.filter(({ name }) => name !== 'tts-google'))('$name streams, mid-reply', ({ name }) => {
  async function afterFirstBytes(then) {
    const setting = await setUp(name);
    const heard = gate();
    setting.vendor.around(async ({ body }, response) => {
      response.writeHead(200, { 'content-length': body.length }).write(body.subarray(0, 4097));
      await heard.opened;
      then(response, body.subarray(4097));
    });
    await setting.stream.sendText(plain('A sentence of some length.'));
    await setting.stream.finish();
    const first = await nextChunk(setting.receive);
    heard.open();
    return { ...setting, first };
  }

  it('hands out whole samples before the reply has ended', async () => {
    const { first, receive } = await afterFirstBytes((response, rest) => response.end(rest));
    expect(first.data.length % 2).toBe(0);
    expect(sameBytes(joined([first, ...(await drain(receive))]), samplesOfAll(['A sentence of some length.']))).toBe(
      true,
    );
  });

  it('fails, and repeats nothing, when the reply breaks after some was heard', async () => {
    const { stream, receive, vendor } = await afterFirstBytes((response) => response.destroy());
    expect((await errorOf(drain(receive))).tag).toBe('network-error');
    expect([await stream.getStatus(), vendor.said.length]).toEqual(['error', 1]);
  });
});
