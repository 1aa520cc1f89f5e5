import { createHash, createHmac } from 'node:crypto';

// Checks Signature Version 4 from its published description, with none of the SDK's code.

export const AWS_ENV = {
  AWS_ACCESS_KEY_ID: 'AKIATESTKEY7Q2M4X9ZB',
  AWS_SECRET_ACCESS_KEY: 'aws/test+secret-51c0de',
  AWS_SESSION_TOKEN: 'aws-session/token+77aa==',
  AWS_REGION: 'eu-west-2',
};

export const AWS_SECRETS = ['AWS_ACCESS_KEY_ID', 'AWS_SECRET_ACCESS_KEY', 'AWS_SESSION_TOKEN'];

export const sha256Hex = (data) => createHash('sha256').update(data).digest('hex');
const hmac = (key, data) => createHmac('sha256', key).update(data).digest();
const escaped = (text) =>
  encodeURIComponent(text).replace(/[!'()*]/g, (c) => `%${c.charCodeAt(0).toString(16).toUpperCase()}`);

/** `scope` is `date/region/service/aws4_request`. */
export function sign(scope, text, secret = AWS_ENV.AWS_SECRET_ACCESS_KEY) {
  return hmac(scope.split('/').reduce(hmac, `AWS4${secret}`), text).toString('hex');
}

export function authorizationOf(headers) {
  const pattern = /^AWS4-HMAC-SHA256 Credential=([^/]+)\/(\S+), SignedHeaders=(\S+), Signature=(\w{64})$/;
  const [, keyId, scope, names, signature] = pattern.exec(headers.authorization ?? '') ?? [];
  return keyId && { keyId, scope, names: names.split(';'), signature };
}

/** The signature that a request should carry. S3 alone signs its path as it was sent. */
export function expectedSignature({ method, raw, headers, body }, { scope, names }, secret?) {
  const [path, search = ''] = raw.url.split('?');
  const pairs = search.split('&').filter(Boolean);
  const query = pairs
    .map((pair) => [...pair.split('='), ''].slice(0, 2).map((part) => escaped(decodeURIComponent(part))))
    .sort(([a, x], [b, y]) => ((a === b ? x < y : a < b) ? -1 : 1));
  const canonical = [
    method,
    scope.includes('/s3/') ? path : path.split('/').map(escaped).join('/'),
    query.map((pair) => pair.join('=')).join('&'),
    names.map((name) => `${name}:${String(headers[name]).trim().replace(/\s+/g, ' ')}\n`).join(''),
    names.join(';'),
    headers['x-amz-content-sha256'] ?? sha256Hex(body),
  ].join('\n');
  return sign(scope, ['AWS4-HMAC-SHA256', headers['x-amz-date'], scope, sha256Hex(canonical)].join('\n'), secret);
}

/** `undefined` for a request that is well signed with `AWS_ENV`; else `key`, `token`, `date` or `signature`. */
export function signatureFault(request, service) {
  const { headers, body } = request;
  const stated = authorizationOf(headers);
  if (!stated || stated.keyId !== AWS_ENV.AWS_ACCESS_KEY_ID) return 'key';
  if (headers['x-amz-security-token'] !== AWS_ENV.AWS_SESSION_TOKEN) return 'token';
  const date = headers['x-amz-date'] ?? '';
  const time = Date.parse(date.replace(/^(....)(..)(..)T(..)(..)/, '$1-$2-$3T$4:$5:'));
  if (!(Math.abs(Date.now() - time) < 15 * 60_000)) return 'date';
  const hash = headers['x-amz-content-sha256'];
  const sound =
    stated.scope === `${date.slice(0, 8)}/${AWS_ENV.AWS_REGION}/${service}/aws4_request` &&
    ['host', 'x-amz-date', 'x-amz-security-token'].every((name) => stated.names.includes(name)) &&
    (hash === undefined || hash.startsWith('STREAMING-') || hash === sha256Hex(body)) &&
    stated.signature === expectedSignature(request, stated);
  return sound ? undefined : 'signature';
}

/** An error in the shape of AWS's JSON services. */
export function awsError(status, type, message) {
  const headers = { 'x-amzn-errortype': `${type}:http://internal.example/`, 'x-amzn-requestid': 'aws-refused' };
  return { status, headers, json: { __type: type, message } };
}

/** The refusal that a JSON service gives a badly signed request, if this is one. */
export function refuseUnsigned(request, service) {
  const fault = signatureFault(request, service);
  if (fault === 'key' || fault === 'token') {
    return awsError(403, 'UnrecognizedClientException', 'The security token included in the request is invalid.');
  }
  return fault && awsError(403, 'InvalidSignatureException', `The request's ${fault} is not the one we calculated.`);
}
