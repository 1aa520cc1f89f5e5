import {
  AbortMultipartUploadCommand,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListMultipartUploadsCommand,
  PutObjectCommand,
  S3Client,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import { bytesOf, concat } from '../bytes/bytes.ts';
import type { Setting, Settings } from '../config/settings.ts';
import { Failure, type FailureKind, isFailure } from '../errors/failure.ts';
import type { Live } from '../runtime/live.ts';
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

/** Every part of an upload but the last must be at least this long. */
export const S3_SMALLEST_PART: number = 5 * 1024 * 1024;

const BUCKET_NAME = /^[a-z\d][a-z\d.-]{1,61}[a-z\d]$/;

export interface S3Object {
  readonly bucket: string;
  readonly key: string;
}

export interface S3Upload extends S3Object {
  readonly uploadId: string;
}

type Content = Uint8Array | readonly Uint8Array[];

/** A missing object or upload is `not-found`; a missing bucket `invalid-storage`; no permission `storage-forbidden`. */
export interface S3 {
  put(object: S3Object, content: Content, type: string): Promise<void>;
  /** A range's `end` is exclusive. */
  get(object: S3Object, range?: { readonly start: number; readonly end: number }): Promise<Uint8Array>;
  size(object: S3Object): Promise<number>;
  /** Succeeds if there is no such object. */
  delete(object: S3Object): Promise<void>;
  startUpload(object: S3Object, type: string): Promise<S3Upload>;
  /** The uploads to this key that were started and never ended, as a crash leaves them. */
  openUploads(object: S3Object): Promise<S3Upload[]>;
  /** Parts count from 1, and may come in any order. Returns the part's ETag. */
  uploadPart(upload: S3Upload, number: number, content: Content): Promise<string>;
  /** Takes the ETags of parts 1, 2 and so on. */
  completeUpload(upload: S3Upload, etags: readonly string[]): Promise<void>;
  /** Succeeds if there is no such upload. */
  abortUpload(upload: S3Upload): Promise<void>;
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
  // A reply to HEAD has no body, and so no code.
  return /^(AccessDenied|AllAccessDisabled)$/.test(code) || (status === 403 && !code) ? 'storage-forbidden' : undefined;
}

function named({ bucket, key }: S3Object): { Bucket: string; Key: string } {
  if (!BUCKET_NAME.test(bucket)) throw new Failure('invalid-storage', `${JSON.stringify(bucket)} is not a bucket name`);
  if (key === '' || /(^|\/)\.\.?(\/|$)/.test(key) || !key.isWellFormed()) {
    throw new Failure('invalid-storage', `${JSON.stringify(key)} cannot be used as an object's key`);
  }
  return { Bucket: bucket, Key: key };
}

function stated<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new Failure('bad-reply', `Amazon S3 sent a reply with no ${what}`);
  return value;
}

export function connectS3(live: Live): S3 {
  const endpoint = live.settings.httpUrl(S3_ENDPOINT);
  const { config, send } = connectAws(live, { vendor: 'Amazon S3', endpoint, classify });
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
  const within = (upload: S3Upload) => ({ ...named(upload), UploadId: upload.uploadId });

  return {
    async put(object, content, type) {
      const input = { ...named(object), Body: joined(content), ContentType: type };
      await send(() => client.send(new PutObjectCommand(input)));
    },
    async get(object, range) {
      const input = { ...named(object), Range: range && `bytes=${range.start}-${range.end - 1}` };
      return send(async () => AwsBody.of((await client.send(new GetObjectCommand(input))).Body).all());
    },
    async size(object) {
      const input = named(object);
      return stated((await send(() => client.send(new HeadObjectCommand(input)))).ContentLength, 'length');
    },
    async delete(object) {
      const input = named(object);
      await send(() => client.send(new DeleteObjectCommand(input)));
    },
    async startUpload(object, type) {
      const input = { ...named(object), ContentType: type };
      const { UploadId } = await send(() => client.send(new CreateMultipartUploadCommand(input)), { creates: true });
      return { bucket: object.bucket, key: object.key, uploadId: stated(UploadId, 'upload id') };
    },
    async openUploads(object) {
      const { Bucket, Key: Prefix } = named(object);
      const { Uploads = [] } = await send(() => client.send(new ListMultipartUploadsCommand({ Bucket, Prefix })));
      return Uploads.flatMap(({ Key, UploadId }) =>
        Key === Prefix && UploadId ? { bucket: Bucket, key: Key, uploadId: UploadId } : [],
      );
    },
    async uploadPart(upload, number, content) {
      const input = { ...within(upload), PartNumber: number, Body: joined(content) };
      return stated((await send(() => client.send(new UploadPartCommand(input)))).ETag, 'ETag');
    },
    async completeUpload(upload, etags) {
      const Parts = etags.map((ETag, index) => ({ ETag, PartNumber: index + 1 }));
      const input = { ...within(upload), MultipartUpload: { Parts } };
      await send(() => client.send(new CompleteMultipartUploadCommand(input)));
    },
    async abortUpload(upload) {
      const input = within(upload);
      await send(() => client.send(new AbortMultipartUploadCommand(input))).catch((thrown: unknown) => {
        if (!isFailure(thrown, 'not-found')) throw thrown;
      });
    },
  };
}
