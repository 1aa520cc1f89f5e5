import { expect, it } from 'vitest';
import { samplesOf } from '../stand-ins/speech-audio.ts';
import { wavFile } from '../stand-ins/tones.ts';
import { errorOf, open } from '../support/components.ts';
import { startMoto } from '../support/moto.ts';
import { inTextOrder, prose, sameBytes, setUpTts } from '../support/tts.ts';

// moto's speech is empty, so its Polly is asked for what it does have: voices and lexicons.

it("lists moto's voices, and keeps one copy of a lexicon there", async () => {
  const moto = await startMoto();
  const tts = await open('tts-polly', { ...moto.env, TTS_PROVIDER_ENDPOINT: moto.url });
  const british = await tts.voices.searchVoices('amy', { language: 'en-GB' });
  expect(british).toMatchObject([{ id: 'Amy', gender: 'female', language: 'en-GB' }]);
  expect((await errorOf(tts.voices.getVoice('Absent'))).tag).toBe('voice-not-found');
  const lexicon = await tts.advanced.createLexicon('terms', 'en-GB', [{ word: 'R&D', pronunciation: 'are and dee' }]);
  await lexicon.addEntry('read', '/ɹɛd/');
  const scope = `${moto.env.AWS_ACCESS_KEY_ID}/20260101/${moto.env.AWS_REGION}/polly/aws4_request`;
  const headers = { authorization: `AWS4-HMAC-SHA256 Credential=${scope}, SignedHeaders=host, Signature=0` };
  const { Lexicons } = await (await fetch(`${moto.url}/v1/lexicons`, { headers })).json();
  expect(Lexicons).toMatchObject([{ Attributes: { Alphabet: 'ipa', LanguageCode: 'en-GB' } }]);
  const { Lexicon } = await (await fetch(`${moto.url}/v1/lexicons/${Lexicons[0].Name}`, { headers })).json();
  expect(Lexicon.Content).toBe(await lexicon.exportContent());
});

it("writes long form to moto's S3 in parts", async () => {
  const moto = await startMoto();
  const { tts, voice, vendor } = await setUpTts('tts-deepgram', { env: moto.env });
  const text = prose(6500);
  const start = (bucket) => tts.advanced.synthesizeLongForm(text, voice, `s3://${bucket}/a b/book.wav`, undefined);
  await (await start(moto.bucket)).getResult();
  const headers = { authorization: `AWS4-HMAC-SHA256 Credential=a/20260101/${moto.env.AWS_REGION}/s3/aws4_request` };
  const stored = await (await fetch(`${moto.url}/${moto.bucket}/a%20b/book.wav`, { headers })).arrayBuffer();
  const samples = Buffer.concat(inTextOrder(vendor.said, text).map((piece) => samplesOf(piece, 24_000)));
  expect(sameBytes(Buffer.from(stored), wavFile(samples, 24_000))).toBe(true);
  expect((await errorOf(start('absent'))).tag).toBe('invalid-storage-location');
});
