import { describe, expect, it } from 'vitest';
import { nodeHost } from '../../../shared/host/node/node-host.ts';
import { createInstance, goLive } from '../../../shared/runtime/live.ts';
import { connectS3, S3_SMALLEST_PART } from '../../../shared/vendors/aws-s3.ts';
import { BUCKET, LOCKED_BUCKET, s3Error, startS3 } from '../../stand-ins/aws-s3.ts';

async function setUp(env = {}) {
  const server = await startS3();
  const host = nodeHost({ environment: () => ({ ...server.env, ...env }), log: () => {} });
  return { server, s3: connectS3(goLive(createInstance('test', 'STT', host))) };
}

const object = { bucket: BUCKET, key: "a b/R&D+é (1)'s?#.wav" };
const bytes = Uint8Array.of(1, 2, 3, 4, 5);

describe('S3', () => {
  it('stores, reads and deletes an object under a key that needs escaping', async () => {
    const { server, s3 } = await setUp();
    await s3.put(object, [bytes.subarray(0, 2), bytes.subarray(2)], 'audio/wav');
    expect([...server.objects.keys()]).toEqual([`${BUCKET}/${object.key}`]);
    expect([...(await s3.get(object))]).toEqual([...bytes]);
    expect([...(await s3.get(object, { start: 1, end: 3 }))]).toEqual([2, 3]);
    expect(await s3.size(object)).toBe(5);
    await s3.delete(object);
    await expect(s3.get(object)).rejects.toMatchObject({ kind: 'not-found', details: { code: 'NoSuchKey' } });
  });

  it('joins parts that were sent in any order', async () => {
    const { server, s3 } = await setUp();
    const upload = await s3.startUpload(object, 'audio/wav');
    expect(await s3.openUploads(object)).toEqual([upload]);
    const second = await s3.uploadPart(upload, 2, bytes);
    const etags = [await s3.uploadPart(upload, 1, new Uint8Array(S3_SMALLEST_PART)), second];
    server.next(s3Error(200, 'InternalError', 'Try again.'));
    await s3.completeUpload(upload, etags);
    expect([...server.objects.get(`${BUCKET}/${object.key}`).body.subarray(S3_SMALLEST_PART)]).toEqual([...bytes]);
    await s3.abortUpload(upload);
  });

  it('sends again, well signed, after throttling', async () => {
    const { server, s3 } = await setUp();
    server.next(s3Error(503, 'SlowDown', 'Reduce your request rate.'));
    await s3.put(object, bytes, 'audio/wav');
    expect([server.requests.length, server.objects.size]).toEqual([2, 1]);
  });

  it.each([
    ['unauthorized', object, { AWS_SECRET_ACCESS_KEY: 'another-secret' }],
    ['storage-forbidden', { ...object, bucket: LOCKED_BUCKET }, {}],
    ['invalid-storage', { ...object, bucket: 'absent' }, {}],
    ['invalid-storage', { ...object, key: 'a/../b' }, {}],
  ])('reports %s for %j', async (kind, target, env) => {
    const { s3 } = await setUp(env);
    await expect(s3.put(target, bytes, 'audio/wav')).rejects.toMatchObject({ kind });
  });

  it('reports a page that is not S3’s as a bad reply', async () => {
    const { server, s3 } = await setUp();
    server.next({ body: '<html><p>Sign in</html>' });
    await expect(s3.startUpload(object, 'audio/wav')).rejects.toMatchObject({ kind: 'bad-reply' });
  });
});
