import { createHash, randomUUID } from 'node:crypto';
import { readFile, readlink } from 'node:fs/promises';
import { hostname } from 'node:os';
import process from 'node:process';
import { errorCode } from '../../shared/host/node/streams.ts';

/** A name for a lock's file, from which another process can tell whether this one lives. Later releases must read it. */
export async function ownName(): Promise<string> {
  return [process.pid, (await statusOf(process.pid))?.started ?? '', await pidSpace(), randomUUID()].join('_');
}

/** Undefined if that cannot be seen from here. */
export async function isAlive(name: string): Promise<boolean | undefined> {
  const [pid, started, space] = name.split('_');
  if (space !== (await pidSpace())) return undefined;
  const status = await statusOf(Number(pid));
  // A process id is used again, in a container often at once.
  if (status && started) return status.started === started && status.state !== 'Z';
  try {
    process.kill(Number(pid), 0);
    return true;
  } catch (thrown) {
    return errorCode(thrown) !== 'ESRCH';
  }
}

/** The same for all processes that know each other by the same ids. */
async function pidSpace(): Promise<string> {
  const onLinux = [readFile('/proc/sys/kernel/random/boot_id', 'utf8'), readlink('/proc/self/ns/pid')];
  const parts = await Promise.all(onLinux.map((part) => part.catch(() => '')));
  return createHash('sha256')
    .update([hostname(), ...parts].join())
    .digest('hex')
    .slice(0, 16);
}

/** Only Linux tells. */
async function statusOf(pid: number): Promise<{ state?: string; started?: string } | undefined> {
  const text = await readFile(`/proc/${pid}/stat`, 'utf8').catch(() => undefined);
  const fields = text?.slice(text.lastIndexOf(')') + 2).split(' ');
  return fields && { state: fields[0], started: fields[19] };
}
