import { describe, expect, it } from 'vitest';
import { errorOf, fromBuild } from '../support/components.ts';
import { freePort } from '../support/server.ts';
import { expectWords, SCRIPT, setUp, WAV } from '../support/stt.ts';
import { hasVendorData, vendorFile } from '../support/vendor.ts';

const start = (env) => setUp('deepgram', { env: { STT_PROVIDER_MAX_RETRIES: '0', ...env }, opener: fromBuild });

describe.runIf(hasVendorData)('the built stt-deepgram, on replies recorded from Deepgram', () => {
  it.each([
    ['listen-file.exchange.json', 9, 'Ruby', 'general-nova-3', 'und', []],
    ['listen-diarize.exchange.json', 9, 'Ruby', 'general-nova-3', 'und', ['0']],
    ['listen-url.exchange.json', 62, 'Yeah.', 'general-nova-3', 'und', []],
    ['listen-37s.json', 89, 'galileo', 'general-nova-3', 'en', ['0']],
    ['listen-2023-model.json', 26, 'Unit', 'general', 'und', ['0']],
  ])('reads %s', async (file, count, firstWord, model, language, speakers) => {
    const recorded = vendorFile(`deepgram/responses/${file}`);
    const json = recorded.response ? JSON.parse(recorded.response.body) : recorded;
    const [said] = json.results.channels[0].alternatives;
    const { vendor, transcribe } = await start();
    vendor.next({ json });
    const { alternatives, metadata } = await transcribe(WAV, { enableSpeakerDiarization: true });
    const [{ text, confidence, words }] = alternatives;
    expect([text, confidence, words.length, words[0].text]).toEqual([
      said.transcript,
      Math.fround(said.confidence),
      count,
      firstWord,
    ]);
    expect(words.map((word) => [word.startTime, word.endTime, word.confidence])).toEqual(
      said.words.map((word) => [word.start, word.end, word.confidence].map(Math.fround)),
    );
    expect([...new Set(words.flatMap(({ speakerId }) => speakerId ?? []))]).toEqual(speakers);
    expect(metadata).toMatchObject({ requestId: json.metadata.request_id, model, language });
  });

  it('lists the languages of the recorded catalogue', async () => {
    const { vendor, component } = await start();
    vendor.next({ body: vendorFile('deepgram/responses/models.exchange.json').response.body });
    const languages = await component.languages.listLanguages();
    expect(languages.length).toBeGreaterThan(150);
    expect(languages.filter(({ code }) => /^fr-ca$/i.test(code))).toEqual([
      { code: 'fr-CA', name: 'French (CA)', nativeName: 'Français (CA)' },
    ]);
  });
});

describe('the built stt-deepgram, on bad input', () => {
  it.each([
    ['a missing key', async () => ({ DEEPGRAM_API_KEY: '' }), 'unauthorized', 'DEEPGRAM_API_KEY is not set'],
    ['a wrong URL', async () => ({ STT_PROVIDER_ENDPOINT: '127.0.0.1/v1' }), 'internal-error', 'STT_PROVIDER_ENDPOINT'],
    [
      'a refused connection',
      async () => ({ STT_PROVIDER_ENDPOINT: `http://127.0.0.1:${await freePort()}` }),
      'network-error',
      'could not connect',
    ],
  ])('reports %s each time, and keeps its resources', async (_, env, tag, cause) => {
    const { component, transcribe } = await start(await env());
    const vocabulary = await component.vocabularies.createVocabulary('names', ['Golem']);
    const error = { tag, val: expect.stringContaining(cause) };
    expect(await errorOf(transcribe(WAV, { vocabulary }))).toEqual(error);
    expect(await errorOf(component.languages.listLanguages())).toEqual(error);
    expect(await vocabulary.getPhrases()).toEqual(['Golem']);
  });

  it('reports a reply that is not JSON, and then transcribes', async () => {
    const { vendor, transcribe } = await start();
    vendor.next({ body: '<html>Sign in</html>' });
    expect(await errorOf(transcribe(WAV))).toEqual({
      tag: 'transcription-failed',
      val: expect.stringContaining('not JSON'),
    });
    expectWords((await transcribe(WAV)).alternatives[0].words, SCRIPT);
  });
});
