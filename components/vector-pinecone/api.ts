import { parseBaseUrl, parseUrl, type Setting } from '../../shared/config/settings.ts';
import { Failure } from '../../shared/errors/failure.ts';
import type { Headers, HttpClient } from '../../shared/http/client.ts';
import type { StepContext } from '../../shared/runtime/step-context.ts';
import type { Target } from '../../shared/vector/provider.ts';
import { accessToken } from '../../shared/vector/stores/oauth.ts';
import { toError } from './errors.ts';

export const API_KEY: Setting = {
  name: 'PINECONE_API_KEY',
  description: "A project's API key.",
  required: true,
  secret: true,
};
export const CLOUD: Setting = { name: 'PINECONE_CLOUD', description: 'The cloud for new indexes.', default: 'aws' };
export const REGION: Setting = {
  name: 'PINECONE_REGION',
  description: 'The region for new indexes.',
  default: 'us-east-1',
};

// The next version describes an index in another way.
const API_VERSION = '2026-04';

export interface Api {
  readonly io: StepContext;
  readonly endpoint: string;
  readonly control: HttpClient;
  /** For the host that an index's description names. */
  data(host: string): HttpClient;
}

export function pineconeApi(io: StepContext, target: Target | undefined): Api {
  const base = target
    ? parseBaseUrl(target.endpoint, 'the endpoint')
    : (io.endpoint ?? new URL('https://api.pinecone.io'));
  const given = target?.credentials?.tag === 'api-key' ? target.credentials.val : undefined;
  const key = target ? given : io.settings.key(API_KEY);
  async function headers(): Promise<Headers> {
    const token = target && (await accessToken(io, target));
    return {
      'api-key': key,
      authorization: token && `Bearer ${token}`,
      'x-project-id': target?.options.get('project-id'),
      'x-pinecone-api-version': API_VERSION,
    };
  }
  const client = (baseUrl: URL): HttpClient =>
    io.client({ vendor: 'Pinecone', baseUrl, headers, toError, requestIdHeader: 'x-pinecone-request-id' });
  return { io, endpoint: base.href, control: client(base), data: (host) => client(dataUrl(base, host)) };
}

/** The host comes from a reply, so it gets the key only if it is the endpoint's own, or both are Pinecone's. */
function dataUrl(base: URL, host: string): URL {
  const url = parseUrl(`${base.protocol}//${host.replace(/^https?:\/\//, '')}`);
  const isPinecone = ({ hostname }: URL): boolean => hostname.endsWith('.pinecone.io');
  if (url && (url.hostname === base.hostname || (isPinecone(url) && isPinecone(base)))) return url;
  throw new Failure('bad-reply', `the index is said to be at ${host}, which is not part of ${base.hostname}`);
}
