import { serve } from '../support/server.ts';

// Model-written from Cloud Storage's JSON API.

export const BUCKET = 'patchbay-audio';
export const LOCKED_BUCKET = 'patchbay-locked';

const refusal = (code, message) => ({ status: code, json: { error: { code, message } } });

/** `objects` maps `gs://bucket/name` to bytes. */
export async function startGoogleStorage(auth) {
  const objects = new Map();
  const server = await serve((request) => {
    const denied = auth.refusal(request);
    if (denied) return denied;
    const [, upload, bucket, name] = /^(\/upload)?\/storage\/v1\/b\/([^/]+)\/o(?:\/([^/]+))?$/.exec(request.path);
    if (bucket === LOCKED_BUCKET) return refusal(403, 'The caller does not have storage.objects.create access.');
    if (bucket !== BUCKET) return refusal(404, 'The specified bucket does not exist.');
    if (upload && request.method === 'POST' && request.query.get('uploadType') === 'media') {
      objects.set(`gs://${bucket}/${request.query.get('name')}`, request.body);
      return { json: { bucket, name: request.query.get('name'), size: String(request.body.length) } };
    }
    if (request.method !== 'DELETE') throw new Error(`Cloud Storage has no ${request.method} ${request.path}`);
    return objects.delete(`gs://${bucket}/${decodeURIComponent(name)}`)
      ? { status: 204 }
      : refusal(404, 'No such object.');
  });
  return { ...server, objects, env: { GOOGLE_STORAGE_ENDPOINT: server.url } };
}
