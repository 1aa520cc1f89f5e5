import type { Setting } from '../config/settings.ts';
import { Failure, type FailureKind, isFailure } from '../errors/failure.ts';
import type { HttpClient } from '../http/client.ts';
import type { ErrorReply } from '../http/reply.ts';
import { path } from '../http/url.ts';
import type { StepContext } from '../runtime/step-context.ts';
import { googleClient, refuseApiKey } from './google.ts';
import { googleError } from './google-errors.ts';

export const GOOGLE_BUCKET: Setting = {
  name: 'GOOGLE_CLOUD_BUCKET',
  description: 'A Cloud Storage bucket for audio that is too long to send directly.',
};

export const GOOGLE_STORAGE_ENDPOINT: Setting = {
  name: 'GOOGLE_STORAGE_ENDPOINT',
  description: "A base URL to use in place of Cloud Storage's.",
};

export interface StoredObject {
  readonly bucket: string;
  readonly name: string;
}

const KINDS: Readonly<Record<number, FailureKind>> = {
  400: 'invalid-storage',
  403: 'storage-forbidden',
  404: 'invalid-storage',
};

function jsonApiError(reply: ErrorReply): Failure {
  const failure = googleError(reply);
  return new Failure(KINDS[reply.status] ?? failure.kind, failure.message, {
    ...failure.details,
    code: String(reply.status),
  });
}

/** By default it reads the JSON API's errors, and gives them the HTTP status as their code. */
export function cloudStorage(io: StepContext, toError = jsonApiError): HttpClient {
  refuseApiKey(io, 'Cloud Storage');
  return googleClient(io, {
    vendor: 'Cloud Storage',
    baseUrl: io.settings.httpUrl(GOOGLE_STORAGE_ENDPOINT) ?? 'https://storage.googleapis.com',
    requestIdHeader: 'x-guploader-uploadid',
    toError,
  });
}

export function googleBucket(io: StepContext): string | undefined {
  const bucket = io.settings.optional(GOOGLE_BUCKET)?.replace(/^gs:\/\/|\/$/g, '');
  if (bucket === undefined || /^[a-z\d][a-z\d._-]{1,220}[a-z\d]$/.test(bucket)) return bucket;
  throw io.settings.malformed(GOOGLE_BUCKET, 'the name of a bucket');
}

/** Replaces what is there, so it is safe to repeat. Returns the object's `gs://` address. */
export async function uploadObject(
  io: StepContext,
  { bucket, name }: StoredObject,
  bytes: Uint8Array | readonly Uint8Array[],
  type: string,
): Promise<string> {
  await cloudStorage(io).bytes(path`/upload/storage/v1/b/${bucket}/o`, {
    query: { uploadType: 'media', name },
    headers: { 'content-type': type },
    bytes,
  });
  return `gs://${bucket}/${name}`;
}

/** An object that is gone already counts as deleted. */
export async function deleteObject(io: StepContext, { bucket, name }: StoredObject): Promise<void> {
  try {
    await cloudStorage(io).bytes(path`/storage/v1/b/${bucket}/o/${name}`, { method: 'DELETE' });
  } catch (thrown) {
    if (!isFailure(thrown, 'invalid-storage') || thrown.details.code !== '404') throw thrown;
  }
}
