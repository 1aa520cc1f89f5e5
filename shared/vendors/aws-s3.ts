import { DeleteObjectCommand, GetObjectCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { bytesOf, concat } from '../bytes/bytes.ts';
import type { Setting, Settings } from '../config/settings.ts';
import { Failure, type FailureKind } from '../errors/failure.ts';
import type { StepContext } from '../runtime/step-context.ts';
import { connectAws } from './aws.ts';
import type { AwsError } from './aws-errors.ts';
import { AwsBody } from './aws-transport.ts';

export const S3_BUCKET: Setting = {
  name: 'AWS_S3_BUCKET',
  description: 'A bucket in the same region, for the files that jobs read and write.',
};

export const S3_ENDPOINT: Setting = {
  name: 'AWS_ENDPOINT_URL_S3',
  description: 'A base URL to use in place of Amazon S3. Buckets are then named in the path.',
};

const BUCKET_NAME = /^[a-z\d][a-z\d.-]{1,61}[a-z\d]$/;

export interface S3Object {
  readonly bucket: string;
  readonly key: string;
}

type Content = Uint8Array | readonly Uint8Array[];

/** A missing object is `not-found`; a missing bucket `invalid-storage`; no permission `storage-forbidden`. */
export interface S3 {
  put(object: S3Object, content: Content, type: string): Promise<void>;
  get(object: S3Object): Promise<Uint8Array>;
  /** Succeeds if there is no such object. */
  delete(object: S3Object): Promise<void>;
}

export function configuredBucket(settings: Settings): string | undefined {
  const bucket = settings.optional(S3_BUCKET);
  if (bucket === undefined || BUCKET_NAME.test(bucket)) return bucket;
  throw settings.malformed(S3_BUCKET, "a bucket's name alone, with no s3:// or path");
}

function classify({ code, status }: AwsError): FailureKind | undefined {
  if (/^(NoSuchBucket|InvalidBucketName|PermanentRedirect|AuthorizationHeaderMalformed)$/.test(code)) {
    return 'invalid-storage';
  }
  // A gateway in front of the bucket may refuse with no code.
  return /^(AccessDenied|AllAccessDisabled)$/.test(code) || (status === 403 && !code) ? 'storage-forbidden' : undefined;
}

function named({ bucket, key }: S3Object): { Bucket: string; Key: string } {
  if (!BUCKET_NAME.test(bucket)) throw new Failure('invalid-storage', `${JSON.stringify(bucket)} is not a bucket name`);
  if (key === '' || /(^|\/)\.\.?(\/|$)/.test(key) || !key.isWellFormed()) {
    throw new Failure('invalid-storage', `${JSON.stringify(key)} cannot be used as an object's key`);
  }
  return { Bucket: bucket, Key: key };
}

export function connectS3(io: StepContext): S3 {
  const endpoint = io.settings.httpUrl(S3_ENDPOINT);
  const { config, send } = connectAws(io, { vendor: 'Amazon S3', endpoint, classify });
  const client = new S3Client({
    ...config,
    forcePathStyle: endpoint !== undefined,
    // The signature already covers a SHA-256 of the body; the SDK would add a CRC, computed in JavaScript.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    expectContinueHeader: false,
    disableS3ExpressSessionAuth: true,
    useArnRegion: false,
  });
  const joined = (content: Content): Uint8Array => bytesOf(concat([content].flat()));

  return {
    async put(object, content, type) {
      const input = { ...named(object), Body: joined(content), ContentType: type };
      await send(() => client.send(new PutObjectCommand(input)));
    },
    async get(object) {
      const input = named(object);
      return send(async () => AwsBody.of((await client.send(new GetObjectCommand(input))).Body).all());
    },
    async delete(object) {
      const input = named(object);
      await send(() => client.send(new DeleteObjectCommand(input)));
    },
  };
}
