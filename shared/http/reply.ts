import * as v from 'valibot';
import { concat, fromUtf8 } from '../bytes/bytes.ts';
import { excerpt } from '../errors/excerpt.ts';
import { Failure, type FailureDetails, type FailureKind, isFailure } from '../errors/failure.ts';
import { connectionBroke } from '../host/faults.ts';
import type { ByteSource, HttpReply } from '../host/port.ts';

/** The most that one reply may hold, unless its request says otherwise. */
export const MAX_REPLY_BYTES = 128 * 1024 * 1024;
const MAX_ERROR_BYTES = 64 * 1024;

export type Schema<T> = v.GenericSchema<unknown, T>;

/** A reply whose status is not 2xx, as a provider's `toError` sees it. */
export interface ErrorReply {
  readonly status: number;
  readonly headers: ReadonlyMap<string, string>;
  readonly text: string;
  /** The body, if it is JSON of this shape. */
  json<T>(schema: Schema<T>): T | undefined;
  /** A failure with the vendor's message if one is given, else the body's start; and with the status's usual kind. */
  failure(message?: string, kind?: FailureKind, details?: FailureDetails): Failure;
}

/** Holds a body to its stated length and to a limit, and closes it at its end. */
export function bounded(reply: HttpReply, peer: string, maxBytes: number, hasBody: boolean): HttpReply {
  const stated = hasBody ? Number(reply.headers.get('content-length') ?? 0) : 0;
  let received = 0;
  let ended = false;
  return {
    ...reply,
    async read() {
      if (ended) return undefined;
      const bytes = await reply.read();
      received += bytes?.length ?? 0;
      if (bytes && received <= maxBytes) return bytes;
      reply.close();
      if (bytes) throw new Failure('bad-reply', `the reply from ${peer} is larger than the limit of ${maxBytes} bytes`);
      if (received < stated) throw connectionBroke(peer, `the reply ended after ${received} of ${stated} bytes`);
      ended = true;
      return undefined;
    },
  };
}

export async function readAll(source: ByteSource): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  for (let part = await source.read(); part; part = await source.read()) parts.push(part);
  return concat(parts);
}

export function parseJson<T>(text: string, schema: Schema<T>, sender: string): T {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw new Failure('bad-reply', `${sender} sent a reply that is not JSON: ${excerpt(text)}`);
  }
  return checkShape(json, schema, sender);
}

export function checkShape<T>(json: unknown, schema: Schema<T>, sender: string): T {
  const result = v.safeParse(schema, json, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const where = v.getDotPath(issue) ?? 'the top level';
  throw new Failure(
    'bad-reply',
    `${sender} sent a reply of an unexpected shape, at ${where}: ${excerpt(issue.message)}`,
  );
}

export async function readErrorReply(
  reply: HttpReply,
  vendor: string,
  hide: (text: string) => string,
): Promise<ErrorReply> {
  const { status, headers } = reply;
  const text = hide(await readStart(reply));
  return {
    status,
    headers,
    text,
    json(schema) {
      try {
        return parseJson(text, schema, vendor);
      } catch {
        return undefined;
      }
    },
    failure(message, kind, details) {
      const fallback = status >= 300 && status < 400 ? 'a redirect, which is never followed' : excerpt(text);
      return new Failure(kind ?? kindOfStatus(status), `${vendor} answered ${status}: ${message || fallback}`, details);
    },
  };
}

/** The status says enough even when the body is endless or breaks off. */
async function readStart(reply: HttpReply): Promise<string> {
  const parts: Uint8Array[] = [];
  try {
    for (let size = 0; size < MAX_ERROR_BYTES; ) {
      const part = await reply.read();
      if (!part) break;
      parts.push(part);
      size += part.length;
    }
  } catch (thrown) {
    if (isFailure(thrown, 'cancelled')) throw thrown;
  } finally {
    reply.close();
  }
  return fromUtf8(concat(parts).subarray(0, MAX_ERROR_BYTES));
}

const STATUS_KINDS: Readonly<Record<number, FailureKind>> = {
  400: 'invalid-input',
  401: 'unauthorized',
  402: 'no-credit',
  403: 'forbidden',
  404: 'not-found',
  408: 'unavailable',
  409: 'already-exists',
  413: 'too-large',
  422: 'invalid-input',
  429: 'rate-limited',
};

function kindOfStatus(status: number): FailureKind {
  return STATUS_KINDS[status] ?? (status >= 500 ? 'unavailable' : 'failed');
}
