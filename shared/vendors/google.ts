import {
  GOOGLE_ACCESS_TOKEN,
  GOOGLE_API_KEY,
  GOOGLE_CREDENTIALS,
  googleCredentials,
} from '../auth/google-credentials.ts';
import { accessToken, forgetToken, GOOGLE_TOKEN_ENDPOINT } from '../auth/google-token.ts';
import type { Setting } from '../config/settings.ts';
import { Failure, isFailure } from '../errors/failure.ts';
import type { ClientOptions, Headers, HttpClient } from '../http/client.ts';
import { intercept } from '../http/intercept.ts';
import type { Live } from '../runtime/live.ts';

const PROJECT: Setting = {
  name: 'GOOGLE_CLOUD_PROJECT',
  description: 'The project id. By default, the one in the credentials file.',
};

const LOCATION: Setting = { name: 'GOOGLE_CLOUD_LOCATION', description: 'The region to use.', default: 'global' };

export const GOOGLE_AUTH_SETTINGS: readonly Setting[] = [
  GOOGLE_CREDENTIALS,
  GOOGLE_ACCESS_TOKEN,
  GOOGLE_API_KEY,
  GOOGLE_TOKEN_ENDPOINT,
  PROJECT,
];

export const GOOGLE_SETTINGS: readonly Setting[] = [...GOOGLE_AUTH_SETTINGS, LOCATION];

export function googleProject(live: Live): string | undefined {
  const credentials = googleCredentials(live);
  return (
    live.settings.optional(PROJECT) ??
    ('project_id' in credentials ? credentials.project_id : undefined) ??
    ('quota_project_id' in credentials ? credentials.quota_project_id : undefined)
  );
}

export function requiredGoogleProject(live: Live): string {
  return googleProject(live) ?? live.settings.required(PROJECT);
}

/** Safe to put in a host name. */
export function googleLocation(live: Live): string {
  const location = live.settings.required(LOCATION);
  if (!/^[a-z][a-z\d-]{0,40}$/.test(location)) throw live.settings.malformed(LOCATION, 'a region such as us-central1');
  return location;
}

/** A client that signs in, and that renews its token once if Google refuses it. */
export function googleClient(live: Live, options: Omit<ClientOptions, 'headers'>): HttpClient {
  const credentials = googleCredentials(live);
  if (credentials.type === 'api_key')
    return live.client({ ...options, headers: { 'x-goog-api-key': credentials.key } });
  // A person's credentials belong to no project, so Google must be told which one pays.
  const payer = credentials.type === 'service_account' ? credentials.quota_project_id : googleProject(live);
  const bearer = (token: string): Headers => ({ authorization: `Bearer ${token}`, 'x-goog-user-project': payer });
  if (credentials.type === 'access_token') return live.client({ ...options, headers: bearer(credentials.token) });
  const file = credentials;

  async function signedIn<T>(request: (client: HttpClient) => Promise<T>): Promise<T> {
    let token: string | undefined;
    const client = live.client({
      ...options,
      async headers() {
        token = undefined;
        token = await accessToken(live, file);
        return bearer(token);
      },
    });
    try {
      return await request(client);
    } catch (thrown) {
      if (!isFailure(thrown, 'unauthorized') || token === undefined) throw thrown;
      forgetToken(live, token);
      return request(client);
    }
  }

  return intercept(signedIn);
}

export function refuseApiKey(live: Live, purpose: string): void {
  if (googleCredentials(live).type !== 'api_key') return;
  const names = `${GOOGLE_CREDENTIALS.name} or ${GOOGLE_ACCESS_TOKEN.name}`;
  throw new Failure('unauthorized', `${purpose} does not accept an API key: set ${names}`);
}
