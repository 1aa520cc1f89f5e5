import { serve } from '../support/server.ts';
import { AWS_ENV, sha256Hex, signatureFault } from './aws-signature.ts';

// Model-written from the S3 API reference: objects and multipart uploads, with buckets named in the path.

export const BUCKET = 'patchbay-test';
/** Exists, but refuses everything. */
export const LOCKED_BUCKET = 'patchbay-locked';

const SMALLEST_PART = 5 * 1024 * 1024;
const escapeXml = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
const xml = (body, status = 200) => ({
  status,
  headers: { 'content-type': 'application/xml', 'x-amz-request-id': 's3-request' },
  body: `<?xml version="1.0" encoding="UTF-8"?>\n${body}`,
});
export const s3Error = (status, code, message) =>
  xml(`<Error><Code>${code}</Code><Message>${escapeXml(message)}</Message></Error>`, status);
const etagOf = (bytes) => `"${sha256Hex(bytes).slice(0, 32)}"`;

function refuseUnsigned(request) {
  const fault = signatureFault(request, 's3');
  return fault && s3Error(403, fault === 'key' ? 'InvalidAccessKeyId' : 'SignatureDoesNotMatch', `Bad ${fault}.`);
}

/**
 * `objects` maps `bucket/key` to `{ body, type }`, and `uploads` holds the multipart uploads that are still open.
 * With another `refusal`, it is Cloud Storage's XML API.
 */
export async function startS3({ refusal = refuseUnsigned } = {}) {
  const objects = new Map();
  const uploads = new Map();
  let started = 0;

  function multipart({ method, query, body, headers }, name, key) {
    if (query.has('uploads') && method === 'POST') {
      const id = `upload+${++started}`;
      const metadata = Object.fromEntries(Object.entries(headers).filter(([header]) => /^x-\w+-meta-/.test(header)));
      uploads.set(id, { name, key, metadata, type: headers['content-type'], parts: new Map() });
      return xml(`<InitiateMultipartUploadResult><UploadId>${id}</UploadId></InitiateMultipartUploadResult>`);
    }
    if (query.has('uploads')) {
      const listed = [...uploads]
        .filter(([, upload]) => upload.key.startsWith(query.get('prefix') ?? ''))
        .map(([id, upload]) => `<Upload><Key>${escapeXml(upload.key)}</Key><UploadId>${id}</UploadId></Upload>`);
      return xml(`<ListMultipartUploadsResult>${listed.join('')}</ListMultipartUploadsResult>`);
    }
    const id = query.get('uploadId');
    const upload = uploads.get(id);
    if (upload?.name !== name) return s3Error(404, 'NoSuchUpload', 'There is no such upload.');
    if (method === 'PUT') {
      upload.parts.set(query.get('partNumber'), body);
      return { headers: { etag: etagOf(body) } };
    }
    if (method === 'POST') {
      const listed = body.toString().match(/<Part>.*?<\/Part>/g) ?? [];
      const parts = listed.map((part) => upload.parts.get(/<PartNumber>(\d+)/.exec(part)[1]));
      if (parts.length === 0 || parts.some((part, at) => !part || !listed[at].includes(etagOf(part).slice(1, -1)))) {
        return s3Error(400, 'InvalidPart', 'A part is missing, or has another ETag.');
      }
      if (parts.slice(0, -1).some((part) => part.length < SMALLEST_PART)) {
        return s3Error(400, 'EntityTooSmall', 'A part is smaller than the minimum.');
      }
      objects.set(name, { body: Buffer.concat(parts), type: upload.type, metadata: upload.metadata });
    }
    uploads.delete(id);
    if (method === 'DELETE') return { status: 204 };
    return xml('<CompleteMultipartUploadResult><ETag>"whole"</ETag></CompleteMultipartUploadResult>');
  }

  const server = await serve((request) => {
    const { method, query, body, headers } = request;
    const refused = refusal(request);
    if (refused) return refused;
    const name = decodeURIComponent(request.raw.url.split('?')[0].slice(1));
    const [bucket] = name.split('/');
    if (bucket === LOCKED_BUCKET) return s3Error(403, 'AccessDenied', 'Access Denied');
    if (bucket !== BUCKET) return s3Error(404, 'NoSuchBucket', 'The specified bucket does not exist');
    if (method === 'PUT' && !headers['content-length']) return s3Error(411, 'MissingContentLength', 'State a length.');
    if (query.has('uploads') || query.has('uploadId')) return multipart(request, name, name.slice(bucket.length + 1));
    if (method === 'PUT') {
      objects.set(name, { body, type: headers['content-type'] });
      return { headers: { etag: etagOf(body) } };
    }
    if (method === 'DELETE') {
      objects.delete(name);
      return { status: 204 };
    }
    const object = objects.get(name);
    if (!object) return s3Error(404, 'NoSuchKey', 'The specified key does not exist.');
    const [, first, last] = /^bytes=(\d+)-(\d+)$/.exec(headers.range ?? '') ?? [];
    const content = first ? object.body.subarray(Number(first), Number(last) + 1) : object.body;
    const facts = { 'content-type': object.type ?? 'binary/octet-stream', 'content-length': content.length };
    return { status: first ? 206 : 200, headers: { ...facts, ...object.metadata }, body: content };
  });
  return { ...server, objects, uploads, env: { ...AWS_ENV, AWS_S3_BUCKET: BUCKET, AWS_ENDPOINT_URL_S3: server.url } };
}
