import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { transcriptOf } from '../stand-ins/aws-transcribe.ts';
import { hear } from '../stand-ins/ear.ts';
import { open } from '../support/components.ts';
import { startMoto } from '../support/moto.ts';
import { serve } from '../support/server.ts';
import { expectWords, SCRIPT, WAV } from '../support/stt.ts';

let moto;
beforeAll(async () => {
  moto = await startMoto();
});
afterAll(() => moto?.close());

// moto picks the service and the region from this header, and does not check the signature.
function ask(service, path, { headers, ...request } = {}) {
  const authorization = `AWS4-HMAC-SHA256 Credential=test/20260101/${moto.env.AWS_REGION}/${service}/aws4_request, Signature=0`;
  return fetch(moto.url + path, { ...request, headers: { authorization, ...headers } });
}

const askTranscribe = (target, body) =>
  ask('transcribe', '/', {
    method: 'POST',
    body,
    headers: { 'x-amz-target': target, 'content-type': 'application/x-amz-json-1.1' },
  });

/** moto runs jobs but writes no transcript, so this passes everything on to it, and writes one for each job. */
async function withTranscripts({ headers, body, json }) {
  const { Media, OutputBucketName, OutputKey, Settings } = json();
  if (Media) {
    const audio = await (await ask('s3', Media.MediaFileUri.replace('s3:/', ''))).arrayBuffer();
    const transcript = JSON.stringify(transcriptOf(hear(Buffer.from(audio)).words, Settings));
    await ask('s3', `/${OutputBucketName}/${OutputKey}`, { method: 'PUT', body: transcript });
  }
  const reply = await askTranscribe(headers['x-amz-target'], body);
  return { status: reply.status, body: await reply.text() };
}

describe('stt-aws on moto', () => {
  it('runs a job with a vocabulary through S3, and leaves nothing behind', async () => {
    const front = await serve(withTranscripts);
    const component = await open('stt-aws', { ...moto.env, STT_PROVIDER_ENDPOINT: front.url });
    const vocabulary = await component.vocabularies.createVocabulary('names', ['Golem Cloud']);
    const options = { language: 'en-GB', vocabulary, enableSpeakerDiarization: true };
    const { alternatives, metadata } = await component.transcription.transcribe(WAV, { format: 'wav' }, options);
    expectWords(alternatives[0].words, SCRIPT);
    expect(metadata.language).toBe('en-GB');

    const list = async (things) => (await askTranscribe(`Transcribe.List${things}`, '{}')).json();
    expect((await list('Vocabularies')).Vocabularies).toHaveLength(1);
    await vocabulary.delete();
    expect((await list('Vocabularies')).Vocabularies).toEqual([]);
    expect((await list('TranscriptionJobs')).TranscriptionJobSummaries).toEqual([]);
    expect(await (await ask('s3', `/${moto.bucket}?list-type=2`)).text()).toContain('<KeyCount>0</KeyCount>');
    expect(await component.stderr()).toBe('');
  });
});
