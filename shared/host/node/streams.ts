import { Failure, messageOf } from '../../errors/failure.ts';
import { connectionBroke, notConnected, timedOut } from '../faults.ts';

const NEVER_SENT = new Set(['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN', 'EHOSTUNREACH', 'ENETUNREACH']);

export function errorCode(thrown: unknown): string | undefined {
  return thrown instanceof Error && 'code' in thrown ? String(thrown.code) : undefined;
}

export function socketFault(thrown: unknown, peer: string): Failure {
  if (thrown instanceof Failure) return thrown;
  const code = errorCode(thrown) ?? '';
  if (!NEVER_SENT.has(code)) return connectionBroke(peer, messageOf(thrown));
  return notConnected(peer, code === 'ECONNREFUSED' ? 'connection refused' : messageOf(thrown));
}

/** Waits for one event on a socket, within the timeout. */
export async function within<T>(event: Promise<T>, peer: string, timeoutMs: number): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const expiry = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(timedOut(peer, timeoutMs)), timeoutMs);
  });
  try {
    return await Promise.race([event, expiry]);
  } catch (thrown) {
    throw socketFault(thrown, peer);
  } finally {
    clearTimeout(timer);
  }
}
