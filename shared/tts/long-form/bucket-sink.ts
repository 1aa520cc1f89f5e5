import { concat, fromUtf8, totalLength, utf8 } from '../../bytes/bytes.ts';
import { toHex } from '../../bytes/encoding.ts';
import { excerpt } from '../../errors/excerpt.ts';
import { Failure, isFailure } from '../../errors/failure.ts';
import { readAll } from '../../http/reply.ts';
import type { StepContext } from '../../runtime/step-context.ts';
import { elementText, escapeXml } from '../../text/xml.ts';
import type { TtsContext } from '../context.ts';
import { type ObjectRequest, requestObject } from './buckets.ts';
import type { ObjectLocation } from './location.ts';
import { type Sink, sinkStep, withHeader } from './sink.ts';

/** Both stores refuse a smaller part, unless it is the last. */
const SMALLEST_PART = 5 * 1024 * 1024;

interface Reply {
  readonly text: string;
  readonly headers: ReadonlyMap<string, string>;
}

function isGone(thrown: unknown): boolean {
  return isFailure(thrown, 'invalid-storage') && thrown.details.code === 'NoSuchUpload';
}

function stated(value: string | undefined, what: string, { text }: Reply): string {
  if (!value) throw new Failure('bad-reply', `the store sent no ${what}: ${excerpt(text)}`);
  return value;
}

/** A multipart upload. Starting it proves that the bucket can be written to, before any speech is paid for. */
export async function openBucket({ durable }: TtsContext, location: ObjectLocation, type: string): Promise<Sink> {
  const { scheme, bucket, name } = location;
  const where = { location: `${scheme}://${bucket}/${name}` };
  const keyHeader = `x-${scheme === 's3' ? 'amz' : 'goog'}-meta-patchbay-upload`;
  const send = (io: StepContext, request: ObjectRequest): Promise<Reply> =>
    requestObject(io, location, request, async (reply) => ({
      text: fromUtf8(await readAll(reply)),
      headers: reply.headers,
    }));

  const { uploadId, key } = await durable(sinkStep('open', where), async (io) => {
    const key = toHex(io.host.randomBytes(16));
    const headers = { 'content-type': type, [keyHeader]: key };
    const reply = await send(io, { method: 'POST', query: { uploads: '' }, headers });
    return { key, uploadId: stated(elementText(reply.text, 'UploadId'), 'upload id', reply) };
  });

  // The first part is uploaded last, since its header must state the length of the whole.
  let first: Uint8Array[] = [];
  let pending: Uint8Array[] = [];
  const etags: string[] = [];

  function upload(number: number, parts: readonly Uint8Array[]): Promise<string> {
    return durable(sinkStep('write', { ...where, number, length: totalLength(parts) }), async (io) => {
      const query = { partNumber: String(number), uploadId };
      const reply = await send(io, { method: 'PUT', query, bytes: concat(parts) });
      return stated(reply.headers.get('etag'), 'ETag', reply);
    });
  }

  async function complete(io: StepContext, all: readonly string[]): Promise<void> {
    const parts = all.map(
      (etag, at) => `<Part><PartNumber>${at + 1}</PartNumber><ETag>${escapeXml(etag)}</ETag></Part>`,
    );
    const bytes = utf8(`<CompleteMultipartUpload>${parts.join('')}</CompleteMultipartUpload>`);
    try {
      const reply = await send(io, {
        method: 'POST',
        query: { uploadId },
        headers: { 'content-type': 'application/xml' },
        bytes,
      });
      // This request can fail after its 200 has gone out.
      stated(/<CompleteMultipartUploadResult/.exec(reply.text)?.[0], 'word that the upload is complete', reply);
    } catch (thrown) {
      // An attempt that a crash or a broken connection cut off may have gone through. Then the object is ours.
      if (!isGone(thrown) || (await send(io, { method: 'HEAD' })).headers.get(keyHeader) !== key) throw thrown;
    }
  }

  return {
    async write(bytes) {
      (totalLength(first) < SMALLEST_PART ? first : pending).push(bytes);
      if (totalLength(pending) >= SMALLEST_PART) etags.push(await upload(etags.length + 2, pending.splice(0)));
    },
    async finish(header) {
      if (pending.length > 0) etags.push(await upload(etags.length + 2, pending.splice(0)));
      const all = [await upload(1, withHeader(first.splice(0), header)), ...etags];
      await durable(sinkStep('finish', where), (io) => complete(io, all));
    },
    async discard() {
      first = [];
      pending = [];
      await durable(sinkStep('discard', where), async (io) => {
        // The caller's signal may be the very reason for this.
        await send(io.with({ signal: undefined }), { method: 'DELETE', query: { uploadId } }).catch(
          (thrown: unknown) => {
            if (!isGone(thrown)) throw thrown;
          },
        );
      });
    },
  };
}
