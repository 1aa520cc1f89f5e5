import { totalLength } from '../../bytes/bytes.ts';
import type { Failure, FailureKind } from '../../errors/failure.ts';
import type { ErrorReply } from '../../http/reply.ts';
import { elementText } from '../../text/xml.ts';
import type { TtsContext } from '../context.ts';
import { LIMITS } from '../limits.ts';
import { invalidLocation } from './location.ts';
import { type Sink, sinkStep, withHeader } from './sink.ts';

export function checkPresignedSize(bytes: number): void {
  if (bytes <= LIMITS.presignedUpload) return;
  const limit = `a presigned URL takes at most ${LIMITS.presignedUpload} bytes`;
  throw invalidLocation(`${limit}, and this audio needs more; write it to s3://, gs:// or a file`);
}

/** Only the code is passed on, since the rest of such a reply quotes the signature. */
function toError(reply: ErrorReply): Failure {
  const { status, text } = reply;
  const lasting: FailureKind | undefined =
    status < 500 && status !== 408 && status !== 429 ? 'invalid-storage' : undefined;
  const kind = status === 401 || status === 403 ? 'storage-forbidden' : lasting;
  return reply.failure(elementText(text, 'Code') ?? 'the upload was refused', kind);
}

/** One PUT at the end, with none of our credentials. */
export function openPresigned({ durable }: TtsContext, url: URL, shown: string, type: string): Sink {
  let parts: readonly Uint8Array[] = [];
  return {
    async write(bytes) {
      parts = [...parts, bytes];
      checkPresignedSize(totalLength(parts));
    },
    async finish(header) {
      const bytes = withHeader(parts, header);
      parts = [];
      await durable(
        { ...sinkStep('finish', { url: shown, size: totalLength(bytes) }), secretArgs: url.href },
        async (io) => {
          // Azure's shared access signatures need to be told what kind of blob to make.
          const blobType = url.searchParams.has('sig') ? 'BlockBlob' : undefined;
          const headers = { 'content-type': type, 'x-ms-blob-type': blobType };
          await io.client({ vendor: url.host, baseUrl: url, toError }).bytes('', { method: 'PUT', headers, bytes });
        },
      );
    },
    async discard() {
      parts = [];
    },
  };
}
