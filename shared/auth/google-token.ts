import * as v from 'valibot';
import { utf8 } from '../bytes/bytes.ts';
import { fromBase64, toBase64 } from '../bytes/encoding.ts';
import { parseBaseUrl, type Setting } from '../config/settings.ts';
import type { Failure } from '../errors/failure.ts';
import type { ErrorReply } from '../http/reply.ts';
import type { Query } from '../http/url.ts';
import { perInstance, type StepContext } from '../runtime/step-context.ts';
import { type CredentialsFile, GOOGLE_CREDENTIALS } from './google-credentials.ts';
import { signRs256 } from './rs256.ts';

export const GOOGLE_TOKEN_ENDPOINT: Setting = {
  name: 'GOOGLE_TOKEN_ENDPOINT',
  description: "Where credentials are exchanged for a token, in place of the file's token_uri or Google's own.",
};

const DEFAULT_ENDPOINT = 'https://oauth2.googleapis.com/token';
const SCOPE = 'https://www.googleapis.com/auth/cloud-platform';
const LIFETIME_SECONDS = 3600;
const RENEW_EARLY_SECONDS = 300;

const granted = v.object({
  access_token: v.pipe(v.string(), v.regex(/^[\x21-\x7e]+$/, 'expected a token')),
  expires_in: v.nullish(v.number(), LIFETIME_SECONDS),
});
const refused = v.object({ error: v.string(), error_description: v.nullish(v.string()) });

type ServiceAccount = Extract<CredentialsFile, { type: 'service_account' }>;

interface Cached {
  readonly owner: string;
  readonly token: Promise<string>;
  value?: string;
  renewAt: number;
}

const cache = perInstance((): { current?: Cached | undefined } => ({}));

/** Requests that run side by side share one exchange. */
export function accessToken(io: StepContext, file: CredentialsFile): Promise<string> {
  const slot = cache(io);
  const endpoint = tokenEndpoint(io, file);
  const owner = JSON.stringify([endpoint.href, file]);
  if (slot.current?.owner === owner && io.clock.now() < slot.current.renewAt) return slot.current.token;
  const cached: Cached = {
    owner,
    renewAt: Number.POSITIVE_INFINITY,
    // Others may wait on this exchange, so the first caller's signal must not cancel it.
    token: exchange(io.with({ signal: undefined }), file, endpoint).then(
      ({ access_token, expires_in }) => {
        io.secrets.add(access_token);
        cached.value = access_token;
        cached.renewAt = io.clock.now() + Math.max(expires_in / 2, expires_in - RENEW_EARLY_SECONDS) * 1000;
        return access_token;
      },
      (failure: Failure) => {
        cached.renewAt = 0;
        // It has had its retries; the request that needs the token must not multiply them.
        throw failure.with({ temporary: false, untouched: true });
      },
    ),
  };
  slot.current = cached;
  return cached.token;
}

/** Drops a token that Google refused, unless another request has replaced it already. */
export function forgetToken(io: StepContext, token: string): void {
  const slot = cache(io);
  if (slot.current?.value === token) slot.current = undefined;
}

function tokenEndpoint(io: StepContext, file: CredentialsFile): URL {
  const stated = file.type === 'service_account' ? file.token_uri : undefined;
  return (
    io.settings.httpUrl(GOOGLE_TOKEN_ENDPOINT) ??
    parseBaseUrl(stated ?? DEFAULT_ENDPOINT, `the token_uri in ${GOOGLE_CREDENTIALS.name}`)
  );
}

async function exchange(io: StepContext, file: CredentialsFile, endpoint: URL): Promise<v.InferOutput<typeof granted>> {
  const urlEncoded: Query =
    file.type === 'service_account'
      ? { grant_type: 'urn:ietf:params:oauth:grant-type:jwt-bearer', assertion: await assertion(io, file, endpoint) }
      : {
          grant_type: 'refresh_token',
          client_id: file.client_id,
          client_secret: file.client_secret,
          refresh_token: file.refresh_token,
        };
  return io.client({ vendor: "Google's token service", baseUrl: endpoint, toError }).json('', granted, { urlEncoded });
}

function toError(reply: ErrorReply): Failure {
  const body = reply.json(refused);
  const message = body && [body.error, body.error_description].filter(Boolean).join(': ');
  return reply.failure(message, [400, 401, 403].includes(reply.status) ? 'unauthorized' : undefined);
}

async function assertion(io: StepContext, account: ServiceAccount, endpoint: URL): Promise<string> {
  const spell = (bytes: Uint8Array): string => toBase64(bytes, 'base64url');
  const iat = Math.floor(io.clock.now() / 1000);
  const aud = account.token_uri ?? endpoint.href;
  const signed = [
    { alg: 'RS256', typ: 'JWT', kid: account.private_key_id },
    { iss: account.client_email, scope: SCOPE, aud, iat, exp: iat + LIFETIME_SECONDS },
  ]
    .map((part) => spell(utf8(JSON.stringify(part))))
    .join('.');
  try {
    // Shells and dashboards often leave the key's line breaks escaped twice.
    const der = fromBase64(account.private_key.replace(/-----[A-Z ]+-----|\\n|\s/g, ''));
    const jwt = `${signed}.${spell(await signRs256(der, utf8(signed), io.host.randomBytes))}`;
    io.secrets.add(jwt);
    return jwt;
  } catch {
    throw io.settings.malformed(GOOGLE_CREDENTIALS, 'a file whose private_key is an RSA key in PKCS#8 form');
  }
}
