import * as v from 'valibot';
import { excerpt } from '../errors/excerpt.ts';
import { cancelled, Failure, messageOf } from '../errors/failure.ts';
import type { AwsCredentials } from '../host/port.ts';
import { forwardAbort } from '../host/signals.ts';
import { perInstance, type StepContext } from '../runtime/step-context.ts';

const RENEW_EARLY_MS = 300_000;

const key = v.pipe(v.string(), v.regex(/^[\x20-\x7e]+$/));
const shape = v.object({
  accessKeyId: key,
  secretAccessKey: key,
  sessionToken: v.nullish(v.union([v.literal(''), key])),
  expiration: v.nullish(v.date()),
});

type Lookup = () => Promise<unknown>;

interface Cache {
  held?: { readonly credentials: AwsCredentials; readonly renewAt: number } | undefined;
  pending?: Promise<AwsCredentials> | undefined;
}

const cacheOf = perInstance((): Cache => ({}));

/** Asks the caller's function, unless its last answer still holds. Requests that run side by side share one lookup. */
export async function lookUpCredentials(io: StepContext, lookup: Lookup): Promise<AwsCredentials> {
  const cache = cacheOf(io);
  if (cache.held && io.clock.now() < cache.held.renewAt) return cache.held.credentials;
  if (io.signal?.aborted) throw cancelled();
  cache.pending ??= renew(io, cache, lookup);
  const { pending } = cache;
  const waiting = new AbortController();
  const unlink = forwardAbort(io.signal, waiting);
  try {
    const credentials = await Promise.race([pending, io.clock.sleep(io.timeoutMs, waiting.signal)]);
    if (credentials) return credentials;
    throw io.signal?.aborted ? cancelled() : refusal(`gave no answer in ${io.timeoutMs / 1000} s`);
  } finally {
    // A lookup that hangs is given up, but a caller that was cancelled leaves it to the others.
    if (cache.pending === pending && !io.signal?.aborted) cache.pending = undefined;
    unlink();
    waiting.abort();
  }
}

/** Keys with no expiration can still be replaced, as in a profile, so those that AWS refuses are not used again. */
export function forgetCredentials(io: StepContext): void {
  cacheOf(io).held = undefined;
}

function renew(io: StepContext, cache: Cache, lookup: Lookup): Promise<AwsCredentials> {
  const pending = ask(io, lookup)
    .then((credentials) => {
      const expiry = credentials.expiration?.getTime() ?? Number.POSITIVE_INFINITY;
      cache.held = { credentials, renewAt: expiry - Math.min(RENEW_EARLY_MS, (expiry - io.clock.now()) / 2) };
      return credentials;
    })
    .finally(() => {
      if (cache.pending === pending) cache.pending = undefined;
    });
  return pending;
}

async function ask(io: StepContext, lookup: Lookup): Promise<AwsCredentials> {
  let answer: unknown;
  try {
    answer = await lookup();
  } catch (thrown) {
    throw refusal(`failed: ${excerpt(io.secrets.hide(messageOf(thrown)))}`);
  }
  const parsed = v.safeParse(shape, answer);
  if (!parsed.success) {
    // The value is never quoted, since it may be a key.
    const field = v.getDotPath(parsed.issues[0]);
    if (!field) throw refusal('must return an object with accessKeyId and secretAccessKey');
    throw refusal(`must return ${field} as ${field === 'expiration' ? 'a Date' : 'one line of ASCII text'}`);
  }
  const { accessKeyId, secretAccessKey, sessionToken, expiration } = parsed.output;
  for (const secret of [accessKeyId, secretAccessKey, sessionToken ?? '']) io.secrets.add(secret);
  if (expiration && expiration.getTime() <= io.clock.now()) {
    throw refusal(`returned credentials that expired at ${expiration.toISOString()}`);
  }
  return { accessKeyId, secretAccessKey, sessionToken: sessionToken || undefined, expiration: expiration ?? undefined };
}

function refusal(cause: string): Failure {
  return new Failure('unauthorized', `the AWS credentials function ${cause}`, { untouched: true });
}
