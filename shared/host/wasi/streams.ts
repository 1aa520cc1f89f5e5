import { Error as IoError } from 'wasi:io/error@0.2.12';
import type { Pollable } from 'wasi:io/poll@0.2.12';
import type { InputStream, OutputStream } from 'wasi:io/streams@0.2.12';
import { cancelled } from '../../errors/failure.ts';
import { connectionBroke, timedOut } from '../faults.ts';
import { caseOf } from './payload.ts';
import { wait } from './reactor.ts';

/** Who is at the other end of a stream, and how long to wait for them. */
export interface Link {
  readonly peer: string;
  readonly timeoutMs: number;
  readonly signal: AbortSignal | undefined;
}

const READ_SIZE = 1n << 20n;

export async function untilReady(pollable: Pollable, link: Link): Promise<void> {
  const outcome = await wait(pollable, link.timeoutMs, link.signal);
  // The signal may fire between the wait's end and this line, and the caller's handles are gone once it has.
  if (link.signal?.aborted) throw cancelled();
  if (outcome === 'timeout') throw timedOut(link.peer, link.timeoutMs);
}

/** What has arrived, which may be nothing; `undefined` at the end. */
export function readNow(stream: InputStream, peer: string): Uint8Array | undefined {
  try {
    return stream.read(READ_SIZE);
  } catch (thrown) {
    const cause = streamFault(thrown);
    if (cause === 'closed') return undefined;
    throw connectionBroke(peer, cause);
  }
}

export async function read(stream: InputStream, link: Link): Promise<Uint8Array | undefined> {
  for (;;) {
    if (link.signal?.aborted) throw cancelled();
    const bytes = readNow(stream, link.peer);
    if (bytes === undefined || bytes.length > 0) return bytes;
    await untilReady(stream.subscribe(), link);
  }
}

export async function write(stream: OutputStream, bytes: Uint8Array, link: Link): Promise<void> {
  for (let offset = 0; offset < bytes.length; ) {
    const end = offset + (await room(stream, link));
    guarded(link, () => stream.write(bytes.subarray(offset, end)));
    offset = end;
  }
}

export async function flush(stream: OutputStream, link: Link): Promise<void> {
  guarded(link, () => stream.flush());
  await room(stream, link);
}

async function room(stream: OutputStream, link: Link): Promise<number> {
  for (;;) {
    const permitted = guarded(link, () => stream.checkWrite());
    if (permitted > 0n) return Number(permitted);
    await untilReady(stream.subscribe(), link);
  }
}

function guarded<T>(link: Link, call: () => T): T {
  if (link.signal?.aborted) throw cancelled();
  try {
    return call();
  } catch (thrown) {
    throw connectionBroke(link.peer, streamFault(thrown));
  }
}

export function streamFault(thrown: unknown): string {
  const { tag, val } = caseOf(thrown);
  if (!(val instanceof IoError)) return tag;
  const text = val.toDebugString();
  val[Symbol.dispose]();
  return text.split('\n', 1)[0] ?? tag;
}
