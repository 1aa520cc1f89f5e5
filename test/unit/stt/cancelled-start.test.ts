import { describe, expect, it } from 'vitest';
import { chatter } from '../../stand-ins/ear.ts';
import { errorOf } from '../../support/components.ts';
import { inProcess } from '../../support/speech-instance.ts';
import { setUp, spokenWav, WAV } from '../../support/stt.ts';

describe('a signal that fires', () => {
  it.each(['aws jobs', 'google'])('while %s starts a job leaves no upload behind', async (name) => {
    const controller = new AbortController();
    const opener = inProcess({ signal: controller.signal });
    const { vendor, transcribe, leftovers } = await setUp(name, { opener, bucket: true });
    let uploaded = [];
    vendor.next(() => {
      uploaded = leftovers();
      controller.abort();
    });
    expect((await errorOf(transcribe(spokenWav(chatter(70, 9), 70, 8000)))).val).toContain('cancelled');
    expect([uploaded.length, leftovers()]).toEqual([1, []]);
  });

  it('before a call keeps Transcribe’s stream from opening', async () => {
    const { vendor, transcribe } = await setUp('aws streaming', { opener: inProcess({ signal: AbortSignal.abort() }) });
    expect((await errorOf(transcribe(WAV))).val).toContain('cancelled');
    expect(vendor.requests).toEqual([]);
  });
});
