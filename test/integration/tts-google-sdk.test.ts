import { protos } from '@google-cloud/text-to-speech';
import { describe, expect, it } from 'vitest';
import { BUCKET } from '../stand-ins/aws-s3.ts';
import { PROJECT } from '../stand-ins/google-auth.ts';
import { googleClients } from '../support/google-tts-sdk.ts';
import { as, setUpTts, ssml } from '../support/tts.ts';

const { SynthesizeSpeechRequest, SynthesizeLongAudioRequest } = protos.google.cloud.texttospeech.v1;
const VOICE = { name: 'en-US-Neural2-C', languageCode: 'en-US' };

/** The package sends an enum as its number, where we send its name. */
const meaning = (type, { method, path, json }) => [method, path, type.fromObject(json()).toJSON()];

describe("tts-google and Google's own client make the same request", () => {
  it('to synthesise', async () => {
    const backend = await setUpTts('tts-google');
    const { tts, speak, vendor } = backend;
    await tts.advanced.createLexicon('a', 'en', [{ word: 'read', pronunciation: '/ɹɛd/' }]);
    await speak(ssml('<speak>I read</speak>'), {
      ...as('ogg-opus'),
      voiceSettings: { speed: 1.5, pitch: -2, volume: 3 },
      audioEffects: { telephoneQuality: true },
    });
    vendor.next({ json: {} });
    const pronunciations = [{ phrase: 'read', pronunciation: 'ɹɛd', phoneticEncoding: 'PHONETIC_ENCODING_IPA' }];
    await googleClients(backend).speech.synthesizeSpeech({
      input: { ssml: '<speak>I read</speak>', customPronunciations: { pronunciations } },
      voice: VOICE,
      audioConfig: {
        audioEncoding: 'OGG_OPUS',
        sampleRateHertz: 48_000,
        speakingRate: 1.5,
        pitch: -2,
        volumeGainDb: 3,
        effectsProfileId: ['telephony-class-application'],
      },
    });
    const [ours, theirs] = vendor.requests.slice(-2).map((request) => meaning(SynthesizeSpeechRequest, request));
    expect(ours).toEqual(theirs);
  });

  it('to list voices', async () => {
    const backend = await setUpTts('tts-google');
    await googleClients(backend).speech.listVoices({ languageCode: 'en-US' });
    const [ours, theirs] = backend.vendor.requests.map(({ method, path, query }) => [
      method,
      path,
      query.get('languageCode'),
    ]);
    expect(ours).toEqual(theirs);
  });

  it('to start long audio', async () => {
    const backend = await setUpTts('tts-google');
    const { tts, voice, vendor } = backend;
    await tts.advanced.synthesizeLongForm('A book.', voice, `gs://${BUCKET}/`, undefined);
    vendor.next({ json: { name: 'operation' } });
    await googleClients(backend).long.synthesizeLongAudio({
      parent: `projects/${PROJECT}/locations/global`,
      input: { text: 'A book.' },
      voice: VOICE,
      audioConfig: { audioEncoding: 'LINEAR16', sampleRateHertz: 24_000 },
      outputGcsUri: vendor.requests.at(-1).json().outputGcsUri,
    });
    const [ours, theirs] = vendor.requests.slice(-2).map((request) => meaning(SynthesizeLongAudioRequest, request));
    expect(ours).toEqual(theirs);
  });
});
