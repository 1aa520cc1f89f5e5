import { PollyClient } from '@aws-sdk/client-polly';
import type { RetryOptions } from '../../shared/http/retry.ts';
import type { StepContext } from '../../shared/runtime/step-context.ts';
import { connectAws } from '../../shared/vendors/aws.ts';
import { classify } from './errors.ts';

/** Runs something with the SDK's client, with our retries and errors around it. */
export type Polly = <T>(use: (client: PollyClient) => Promise<T>, options?: RetryOptions) => Promise<T>;

export function connectPolly(io: StepContext): Polly {
  const { config, send } = connectAws(io, { vendor: 'Amazon Polly', endpoint: io.endpoint, classify });
  // Making a client takes milliseconds in the engine, and many steps never use theirs.
  let client: PollyClient | undefined;
  return (use, options) => {
    client ??= new PollyClient(config);
    const made = client;
    return send(() => use(made), options);
  };
}
