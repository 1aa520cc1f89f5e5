import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fromIni } from '@aws-sdk/credential-provider-ini';
import { describe, expect, it, vi } from 'vitest';
import { nodeHost } from '../../../shared/host/node/node-host.ts';
import { connectS3 } from '../../../shared/vendors/aws-s3.ts';
import { BUCKET, s3Error, startS3 } from '../../stand-ins/aws-s3.ts';
import { AWS_ENV } from '../../stand-ins/aws-signature.ts';
import { errorOf } from '../../support/components.ts';
import { inProcess } from '../../support/speech-instance.ts';
import { expectWords, SCRIPT, setUp, WAV } from '../../support/stt.ts';
import { testInstance } from '../../support/test-instance.ts';
import { temporaryFolder } from '../../support/tools.ts';
import { gate, setUpTts, TTS_TARGETS } from '../../support/tts.ts';

const KEYS = {
  accessKeyId: AWS_ENV.AWS_ACCESS_KEY_ID,
  secretAccessKey: AWS_ENV.AWS_SECRET_ACCESS_KEY,
  sessionToken: AWS_ENV.AWS_SESSION_TOKEN,
};
// The stand-ins check every signature, so a request that used these settings would be refused.
const env = { AWS_ACCESS_KEY_ID: 'another-key', AWS_SECRET_ACCESS_KEY: '', AWS_SESSION_TOKEN: '' };
const MINUTE = 60_000;

async function setUpS3(lookup) {
  const server = await startS3();
  const awsCredentials = vi.fn(lookup);
  const time = { now: Date.now() };
  const clock = { ...nodeHost().clock, now: () => time.now };
  const { live } = testInstance({ ...server.env, ...env }, { awsCredentials, clock });
  const put = (changes = {}) =>
    connectS3(live().with(changes)).put({ bucket: BUCKET, key: 'a' }, Uint8Array.of(1), 'audio/wav');
  return { server, awsCredentials, time, put };
}

describe('an AWS credentials function', () => {
  it.each(['aws jobs', 'aws streaming'])('signs for %s', async (name) => {
    const awsCredentials = vi.fn(async () => KEYS);
    const { transcribe } = await setUp(name, { env, opener: inProcess({}, { awsCredentials }) });
    expectWords((await transcribe(WAV)).alternatives[0].words, SCRIPT);
    expect(awsCredentials).toHaveBeenCalledOnce();
  });

  it.each(TTS_TARGETS)('signs for the long form of $name', async ({ name }) => {
    const { tts, voice, s3 } = await setUpTts(name, { env, load: inProcess({}, { awsCredentials: async () => KEYS }) });
    await (await tts.advanced.synthesizeLongForm('A book.', voice, `s3://${BUCKET}/a.mp3`, undefined)).getResult();
    expect([...s3.objects.keys()]).toEqual([`${BUCKET}/a.mp3`]);
  });

  it('may be the SDK’s own reader of profiles', async () => {
    const folder = temporaryFolder().path;
    const [filepath, configFilepath] = [join(folder, 'credentials'), join(folder, 'config')];
    const lines = [
      '[speech]',
      `aws_access_key_id = ${KEYS.accessKeyId}`,
      `aws_secret_access_key = ${KEYS.secretAccessKey}`,
      `aws_session_token = ${KEYS.sessionToken}`,
    ];
    writeFileSync(filepath, lines.join('\n'));
    writeFileSync(configFilepath, '');
    const using = (profile) => {
      const awsCredentials = fromIni({ profile, filepath, configFilepath });
      return setUpTts('tts-polly', { env, load: inProcess({}, { awsCredentials }) });
    };
    expect((await (await using('speech')).speak('Hi')).audioData.length).toBeGreaterThan(0);
    expect(await errorOf(using('absent'))).toEqual({ tag: 'unauthorized', val: expect.stringContaining('[absent]') });
  });

  it('is asked once by overlapping calls, and again shortly before the keys expire', async () => {
    const { put, time, awsCredentials } = await setUpS3(async () => ({
      ...KEYS,
      expiration: new Date(time.now + 60 * MINUTE),
    }));
    await Promise.all([put(), put(), put()]);
    time.now += 54 * MINUTE;
    await put();
    expect(awsCredentials).toHaveBeenCalledOnce();
    time.now += 2 * MINUTE;
    await put();
    expect(awsCredentials).toHaveBeenCalledTimes(2);
  });

  it('is asked again after it has failed, and after AWS has refused its keys', async () => {
    const { put, awsCredentials, server } = await setUpS3(async () => KEYS);
    awsCredentials.mockRejectedValueOnce(new Error('busy')).mockResolvedValueOnce({ ...KEYS, accessKeyId: 'revoked' });
    await expect(put()).rejects.toThrow('busy');
    await expect(put()).rejects.toThrow('InvalidAccessKeyId');
    await put();
    expect(server.objects.size).toBe(1);
  });

  it('has its keys hidden in errors', async () => {
    const { put, server } = await setUpS3(async () => KEYS);
    server.next(s3Error(400, 'Odd', Object.values(KEYS).join(' ')));
    await expect(put()).rejects.toThrow('[hidden] [hidden] [hidden]');
  });

  it.each([
    ['failed: no role', () => Promise.reject(new Error('no role'))],
    ['must return an object with accessKeyId and secretAccessKey', () => undefined],
    ['must return secretAccessKey as one line of ASCII text', () => ({ accessKeyId: 'a' })],
    ['must return sessionToken as one line of ASCII text', () => ({ ...KEYS, sessionToken: 'a\nb' })],
    ['must return expiration as a Date', () => ({ ...KEYS, expiration: new Date(Number.NaN) })],
    ['returned credentials that expired at 1970-01-01T00:00:00.000Z', () => ({ ...KEYS, expiration: new Date(0) })],
  ])('is reported as unauthorized: %s', async (cause, lookup) => {
    const { put, server } = await setUpS3(lookup);
    const message = `the AWS credentials function ${cause}`;
    await expect(put()).rejects.toMatchObject({ kind: 'unauthorized', message });
    expect(server.requests).toEqual([]);
  });

  it('is given up when it hangs', async () => {
    const { put, awsCredentials, server } = await setUpS3(async () => KEYS);
    awsCredentials.mockReturnValueOnce(new Promise(() => {}));
    await expect(put({ timeoutMs: 10 })).rejects.toThrow('gave no answer in 0.01 s');
    await put();
    expect(server.objects.size).toBe(1);
  });

  it('goes on for the others when one caller is cancelled', async () => {
    const [asked, answer, controller] = [gate(), gate(), new AbortController()];
    const { put, awsCredentials } = await setUpS3(() => {
      asked.open();
      return answer.opened;
    });
    const first = put({ signal: controller.signal });
    await asked.opened;
    controller.abort();
    await expect(first).rejects.toMatchObject({ kind: 'cancelled' });
    const second = put();
    answer.open(KEYS);
    await second;
    expect(awsCredentials).toHaveBeenCalledOnce();
  });
});
