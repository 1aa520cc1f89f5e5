import { PollyClient, type SynthesizeSpeechInput, SynthesizeSpeechInput$ } from '@aws-sdk/client-polly';
import { HttpRequest, type HttpResponse } from '@smithy/core/protocols';
import { NormalizedSchema } from '@smithy/core/schema';
import { SignatureV4 } from '@smithy/signature-v4';
import type { RetryOptions } from '../../shared/http/retry.ts';
import { perInstance, type StepContext } from '../../shared/runtime/step-context.ts';
import { type AwsConfig, connectAws } from '../../shared/vendors/aws.ts';
import { classify } from './errors.ts';

export interface Polly {
  /** Runs something with the SDK's client, with our retries and errors around it. */
  <T>(use: (client: PollyClient) => Promise<T>, options?: RetryOptions): Promise<T>;
  /** Sends what `SynthesizeSpeechCommand` would, without the client's middleware, which is a third of a call's work. */
  synthesize<T>(input: SynthesizeSpeechInput, read: (response: HttpResponse) => Promise<T>): Promise<T>;
}

const SPEECH_FIELDS = Array.from(NormalizedSchema.of(SynthesizeSpeechInput$).structIterator(), ([name]) => name);

const known = perInstance((): { endpoint?: URL } => ({}));

/** The SDK knows each region's domain. */
export function endpointOf(config: AwsConfig): URL {
  const parameters = { Region: config.region, UseFIPS: false, UseDualStack: false };
  return config.endpoint ? new URL(config.endpoint) : new PollyClient(config).config.endpointProvider(parameters).url;
}

/** A null from the caller's own options takes a field away. */
function bodyOf(input: SynthesizeSpeechInput): string {
  return JSON.stringify(Object.fromEntries(Object.entries(input).filter(([, value]) => value !== null)), SPEECH_FIELDS);
}

function speechRequest({ protocol, host, hostname, port, pathname }: URL, input: SynthesizeSpeechInput): HttpRequest {
  return new HttpRequest({
    method: 'POST',
    protocol,
    hostname,
    port: port ? Number(port) : undefined,
    path: `${pathname.replace(/\/$/, '')}/v1/speech`,
    headers: { host, 'content-type': 'application/json', 'user-agent': 'patchbay' },
    body: bodyOf(input),
  });
}

export function connectPolly(io: StepContext): Polly {
  const { config, send } = connectAws(io, { vendor: 'Amazon Polly', endpoint: io.endpoint, classify });
  // Making a client takes milliseconds in the engine, and many steps never use theirs.
  let client: PollyClient | undefined;
  function run<T>(use: (client: PollyClient) => Promise<T>, options?: RetryOptions): Promise<T> {
    client ??= new PollyClient(config);
    const made = client;
    return send(() => use(made), options);
  }

  function synthesize<T>(input: SynthesizeSpeechInput, read: (response: HttpResponse) => Promise<T>): Promise<T> {
    const { credentials, region, sha256, requestHandler } = config;
    const cache = known(io);
    cache.endpoint ??= endpointOf(config);
    const request = speechRequest(cache.endpoint, input);
    const signer = new SignatureV4({ service: 'polly', credentials, region, sha256 });
    return send(async () => read((await requestHandler.handle(await signer.sign(request))).response));
  }

  return Object.assign(run, { synthesize });
}
