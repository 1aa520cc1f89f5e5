import { describe, expect, it } from 'vitest';
import { nodeHost } from '../../../shared/host/node/node-host.ts';
import { createInstance, createStepContext } from '../../../shared/runtime/step-context.ts';
import { connectS3 } from '../../../shared/vendors/aws-s3.ts';
import { BUCKET, LOCKED_BUCKET, s3Error, startS3 } from '../../stand-ins/aws-s3.ts';

async function setUp(env = {}) {
  const server = await startS3();
  const host = nodeHost({ environment: () => ({ ...server.env, ...env }), log: () => {} });
  return { server, s3: connectS3(createStepContext(createInstance('test', 'STT', host))) };
}

const object = { bucket: BUCKET, key: "a b/R&D+é (1)'s?#.wav" };
const bytes = Uint8Array.of(1, 2, 3, 4, 5);

describe('S3', () => {
  it('stores, reads and deletes an object under a key that needs escaping', async () => {
    const { server, s3 } = await setUp();
    await s3.put(object, [bytes.subarray(0, 2), bytes.subarray(2)], 'audio/wav');
    expect([...server.objects.keys()]).toEqual([`${BUCKET}/${object.key}`]);
    expect([...(await s3.get(object))]).toEqual([...bytes]);
    await s3.delete(object);
    await expect(s3.get(object)).rejects.toMatchObject({ kind: 'not-found', details: { code: 'NoSuchKey' } });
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
});
