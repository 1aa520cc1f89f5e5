import { PollyClient } from '@aws-sdk/client-polly';
import { isFailure } from '../../shared/errors/failure.ts';
import type { RetryOptions } from '../../shared/http/retry.ts';
import { perInstance, type StepContext } from '../../shared/runtime/step-context.ts';
import { type AwsConfig, connectAws } from '../../shared/vendors/aws.ts';
import type { AwsHandler } from '../../shared/vendors/aws-transport.ts';
import { classify } from './errors.ts';

/** Runs something with the SDK's client, with our retries and errors around it. */
export type Polly = <T>(use: (client: PollyClient) => Promise<T>, options?: RetryOptions) => Promise<T>;

/** A client, and the configuration of the step that is using it now. */
interface Lease {
  readonly client: PollyClient;
  config: AwsConfig;
}

// Making a client takes as long as a request to a nearby server, so one that is free is used again.
const idle = perInstance((): Lease[] => []);

function newLease(config: AwsConfig): Lease {
  const client = new PollyClient({
    ...config,
    cacheMiddleware: true,
    credentials: () => lease.config.credentials(),
    requestHandler: {
      ...config.requestHandler,
      handle: (request) => lease.config.requestHandler.handle(request),
    } satisfies AwsHandler,
  });
  // We retry and log for ourselves. The signer finds its place by the retry step's name, so that step is left empty.
  client.middlewareStack.add((next) => next, {
    name: 'retryMiddleware',
    step: 'finalizeRequest',
    priority: 'high',
    override: true,
  });
  client.middlewareStack.remove('loggerMiddleware');
  // The SDK would make one for each request, though a client's region and service never change.
  const makeSigner = client.config.signer;
  let signer: ReturnType<typeof makeSigner> | undefined;
  client.config.signer = (scheme) => (signer ??= makeSigner(scheme));
  const lease: Lease = { client, config };
  return lease;
}

export function connectPolly(io: StepContext): Polly {
  const { config, send } = connectAws(io, { vendor: 'Amazon Polly', endpoint: io.endpoint, classify });
  return async (use, options) => {
    const lease = idle(io).pop() ?? newLease(config);
    lease.config = config;
    try {
      const result = await send(() => use(lease.client), options);
      idle(io).push(lease);
      return result;
    } catch (thrown) {
      // Each client remembers the credentials that it was given.
      if (isFailure(thrown, 'unauthorized')) idle(io).length = 0;
      throw thrown;
    }
  };
}
