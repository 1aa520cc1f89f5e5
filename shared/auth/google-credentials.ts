import * as v from 'valibot';
import { fromUtf8 } from '../bytes/bytes.ts';
import type { Setting } from '../config/settings.ts';
import { Failure, messageOf } from '../errors/failure.ts';
import type { StepContext } from '../runtime/step-context.ts';

export const GOOGLE_CREDENTIALS: Setting = {
  name: 'GOOGLE_APPLICATION_CREDENTIALS',
  description: 'A service account key or a gcloud user file: its path, or the JSON itself.',
  secret: true,
};

export const GOOGLE_ACCESS_TOKEN: Setting = {
  name: 'GOOGLE_ACCESS_TOKEN',
  description: 'An OAuth access token, used as it is. It goes before a credentials file.',
  secret: true,
};

export const GOOGLE_API_KEY: Setting = {
  name: 'GOOGLE_API_KEY',
  description: 'An API key, used when there is no token or credentials file. It does not open Cloud Storage.',
  secret: true,
};

const LARGEST_FILE = 64 * 1024;

const credentialsFile = v.variant('type', [
  v.object({
    type: v.literal('service_account'),
    client_email: v.string(),
    private_key: v.string(),
    private_key_id: v.optional(v.string()),
    token_uri: v.optional(v.string()),
    project_id: v.optional(v.string()),
    quota_project_id: v.optional(v.string()),
  }),
  v.object({
    type: v.literal('authorized_user'),
    client_id: v.string(),
    client_secret: v.string(),
    refresh_token: v.string(),
    quota_project_id: v.optional(v.string()),
  }),
]);

export type CredentialsFile = v.InferOutput<typeof credentialsFile>;

export type GoogleCredentials =
  | CredentialsFile
  | { readonly type: 'access_token'; readonly token: string }
  | { readonly type: 'api_key'; readonly key: string };

/** Only settings are consulted, never a metadata server. */
export function googleCredentials(io: StepContext): GoogleCredentials {
  const token = io.settings.optionalKey(GOOGLE_ACCESS_TOKEN);
  if (token) return { type: 'access_token', token };
  const file = io.settings.optional(GOOGLE_CREDENTIALS);
  if (file) return parseFile(io, file.startsWith('{') ? file : readFile(io, file));
  const key = io.settings.optionalKey(GOOGLE_API_KEY);
  if (key) return { type: 'api_key', key };
  const names = `${GOOGLE_CREDENTIALS.name}, ${GOOGLE_ACCESS_TOKEN.name} or ${GOOGLE_API_KEY.name}`;
  throw new Failure('unauthorized', `no Google credentials: set ${names}`);
}

function readFile(io: StepContext, path: string): string {
  try {
    return fromUtf8(io.files.read(path, 0, LARGEST_FILE)).replace(/^\ufeff/, '');
  } catch (thrown) {
    const advice = 'on a host with no files, set it to the JSON itself';
    throw new Failure('bad-setting', `${GOOGLE_CREDENTIALS.name}: ${messageOf(thrown)}; ${advice}`);
  }
}

// The parsers' own messages quote the input, which holds the key.
function parseFile(io: StepContext, text: string): CredentialsFile {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw io.settings.malformed(GOOGLE_CREDENTIALS, 'valid JSON, or the path of a file that holds it');
  }
  const result = v.safeParse(credentialsFile, json);
  if (!result.success) {
    const field = v.getDotPath(result.issues[0]) ?? 'type';
    const expected = `a service_account or authorized_user file; its "${field}" is missing or wrong`;
    throw io.settings.malformed(GOOGLE_CREDENTIALS, expected);
  }
  const file = result.output;
  const secrets = file.type === 'service_account' ? [file.private_key] : [file.client_secret, file.refresh_token];
  for (const secret of secrets) io.secrets.add(secret);
  return file;
}
