import { Failure } from '../errors/failure.ts';
import type { Host } from '../host/port.ts';
import type { Logger } from '../log/logger.ts';

export interface RetryContext {
  readonly host: Host;
  readonly log: Logger;
  readonly maxRetries: number;
  /** Also the most that all the waits of one request may add up to. */
  readonly timeoutMs: number;
  readonly signal: AbortSignal | undefined;
}

export interface RetryOptions {
  /** A second attempt could leave a duplicate, so it is made only if the first provably did nothing. */
  readonly creates?: boolean | undefined;
}

const FIRST_WAIT_MS = 250;
const LONGEST_WAIT_MS = 8000;

export async function retry<T>(
  context: RetryContext,
  attempt: () => Promise<T>,
  options: RetryOptions = {},
): Promise<T> {
  let waitedMs = 0;
  for (let retries = 0; ; retries++) {
    try {
      return await attempt();
    } catch (thrown) {
      if (!(thrown instanceof Failure) || !thrown.temporary) throw thrown;
      const { retryAfterSeconds, untouched } = thrown.details;
      const waitMs = retryAfterSeconds === undefined ? backoff(context.host, retries) : retryAfterSeconds * 1000;
      const safe = !options.creates || untouched || thrown.kind === 'rate-limited';
      const overdue = waitedMs + waitMs > context.timeoutMs;
      if (!safe || overdue || retries >= context.maxRetries) {
        throw giveUp(thrown, waitMs, safe && overdue && retryAfterSeconds !== undefined);
      }
      context.log.info(`trying again in ${Math.round(waitMs)} ms: ${thrown.text}`);
      await context.host.clock.sleep(waitMs, context.signal);
      waitedMs += waitMs;
    }
  }
}

/** Between half and all of a doubling wait, so that callers who failed together do not return together. */
function backoff(host: Host, retries: number): number {
  const [jitter = 0] = host.randomBytes(1);
  return Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 2 ** retries) * (0.5 + jitter / 510);
}

function giveUp(failure: Failure, waitMs: number, toldToWait: boolean): Failure {
  if (failure.kind !== 'rate-limited' && !toldToWait) return failure;
  const retryAfterSeconds = Math.max(1, Math.ceil(waitMs / 1000));
  return new Failure('rate-limited', failure.message, { ...failure.details, retryAfterSeconds });
}

/** `Retry-After` is whole seconds or a date. */
export function parseRetryAfter(header: string | undefined, now: () => number): number | undefined {
  if (header === undefined) return undefined;
  if (/^\s*\d+(\.\d+)?\s*$/.test(header)) return Number(header);
  const date = /[a-z]/i.test(header) ? Date.parse(header) : Number.NaN;
  return Number.isNaN(date) ? undefined : Math.max(0, (date - now()) / 1000);
}
