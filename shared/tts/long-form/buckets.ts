import { SignatureV4 } from '@smithy/signature-v4';
import { AWS_SETTINGS, awsCredentials, awsRegion } from '../../auth/aws.ts';
import { forgetCredentials } from '../../auth/aws-lookup.ts';
import { awsSha256 } from '../../auth/aws-sha256.ts';
import { sha256 } from '../../bytes/bytes.ts';
import { toHex } from '../../bytes/encoding.ts';
import type { Setting } from '../../config/settings.ts';
import { Failure, type FailureKind } from '../../errors/failure.ts';
import type { HttpMethod, HttpReply } from '../../host/port.ts';
import type { ErrorReply } from '../../http/reply.ts';
import { encode, joinUrl } from '../../http/url.ts';
import type { StepContext } from '../../runtime/step-context.ts';
import { toAwsFailure } from '../../vendors/aws-errors.ts';
import { S3_ENDPOINT } from '../../vendors/aws-s3.ts';
import { GOOGLE_AUTH_SETTINGS } from '../../vendors/google.ts';
import { cloudStorage, GOOGLE_STORAGE_ENDPOINT } from '../../vendors/google-storage.ts';
import type { ObjectLocation } from './location.ts';

// Cloud Storage's XML API is S3's with another way of signing in, so one small client serves both. The S3 package
// would add megabytes to the three components that have no other use for it.

export const STORAGE_SETTINGS: readonly Setting[] = [
  ...AWS_SETTINGS,
  S3_ENDPOINT,
  ...GOOGLE_AUTH_SETTINGS,
  GOOGLE_STORAGE_ENDPOINT,
];

export interface ObjectRequest {
  readonly method: HttpMethod;
  readonly query?: Readonly<Record<string, string>>;
  readonly headers?: Readonly<Record<string, string>>;
  readonly bytes?: Uint8Array;
  readonly creates?: boolean;
  readonly maxReplyBytes?: number;
}

/** A failure from the store carries its code, such as `NoSuchUpload`. */
export function requestObject<T>(
  io: StepContext,
  location: ObjectLocation,
  request: ObjectRequest,
  consume: (reply: HttpReply) => Promise<T>,
): Promise<T> {
  const name = `/${location.name.split('/').map(encode).join('/')}`;
  if (location.scheme === 'gs') return cloudStorage(io, toError).send(`/${location.bucket}${name}`, request, consume);
  const baseUrl = bucketUrl(io, location.bucket);
  const headers = (): Promise<Record<string, string>> => signed(io, joinUrl(baseUrl, name), request);
  function toS3Error(reply: ErrorReply): Failure {
    const failure = toError(reply);
    if (failure.kind === 'unauthorized') forgetCredentials(io);
    return failure;
  }
  return io.client({ vendor: 'Amazon S3', baseUrl, headers, toError: toS3Error }).send(name, request, consume);
}

function toError(reply: ErrorReply): Failure {
  const failure = toAwsFailure(reply, undefined);
  const { status } = reply;
  if (failure.temporary || status === 401) return failure;
  const refused: FailureKind = failure.kind === 'unauthorized' ? failure.kind : 'storage-forbidden';
  return new Failure(status === 403 ? refused : 'invalid-storage', failure.message, failure.details);
}

function bucketUrl({ settings }: StepContext, bucket: string): URL {
  const endpoint = settings.httpUrl(S3_ENDPOINT);
  if (endpoint) return joinUrl(endpoint, `/${bucket}`);
  const region = awsRegion(settings);
  const host = `s3.${region}.amazonaws.com${region.startsWith('cn-') ? '.cn' : ''}`;
  // Amazon's certificates do not cover a bucket with dots as a host name.
  return new URL(/[._]/.test(bucket) ? `https://${host}/${bucket}` : `https://${bucket}.${host}`);
}

async function signed(io: StepContext, url: URL, request: ObjectRequest): Promise<Record<string, string>> {
  const signer = new SignatureV4({
    service: 's3',
    region: awsRegion(io.settings),
    credentials: awsCredentials(io),
    sha256: awsSha256(io),
    uriEscapePath: false,
  });
  const digest = toHex(await sha256(request.bytes ?? new Uint8Array(0)));
  const { headers } = await signer.sign(
    {
      method: request.method,
      protocol: url.protocol,
      hostname: url.hostname,
      path: url.pathname,
      query: request.query,
      headers: { ...request.headers, host: url.host, 'x-amz-content-sha256': digest },
    },
    { signingDate: new Date(io.clock.now()) },
  );
  return headers;
}
