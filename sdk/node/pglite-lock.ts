import { mkdir, readdir, rename, rm, rmdir, stat, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { clearInterval, setInterval } from 'node:timers';
import { setTimeout as sleep } from 'node:timers/promises';
import { Failure } from '../../shared/errors/failure.ts';
import { errorCode } from '../../shared/host/node/streams.ts';
import { isAlive, ownName } from './pglite-owner.ts';

// The lock is the directory FOLDER.lock, which holds one file that is named for its owner. A program that ends without
// `close` leaves it behind, so the next one must be able to tell that the owner is dead.

const BEAT_MS = 2000;
const SILENCE_MS = 20_000;
// Release 0.1.0 leaves the directory empty, and touches it at least this often.
const UNNAMED_SILENCE_MS = 600_000;

/** Returns what unlocks it. */
export async function lockFolder(folder: string, signal?: AbortSignal): Promise<() => Promise<void>> {
  const lock = `${folder}.lock`;
  const mine = join(lock, await ownName());
  while (!(await acquire(folder, lock, mine, signal).catch(unless('ENOENT')))) await sleep(10 + 40 * Math.random());
  const beat = setInterval(() => void touch(mine).catch(() => undefined), BEAT_MS).unref();
  return async () => {
    clearInterval(beat);
    await rm(mine)
      .then(() => rmdir(lock))
      .catch(() => undefined);
  };
}

/** False, or ENOENT, if another process was at the lock at the same moment. */
async function acquire(folder: string, lock: string, mine: string, signal?: AbortSignal): Promise<boolean> {
  const isNew = await mkdir(lock).then(() => true, unless('EEXIST'));
  const [owner] = isNew ? [] : await owners(lock);
  const inUse = (): Failure =>
    new Failure('unavailable', `another program is using ${folder}; if none is, remove ${lock}`, { temporary: false });
  if (owner) {
    const theirs = join(lock, owner);
    if ((await isAlive(owner)) ?? (await isBeating(theirs, signal))) throw inUse();
    await touch(theirs);
    // Of several that find the same dead owner, only one can rename its file.
    await rename(theirs, mine);
  } else {
    if (!isNew && Date.now() - (await stat(lock)).mtimeMs < UNNAMED_SILENCE_MS) throw inUse();
    await writeFile(mine, '');
  }
  if ((await owners(lock)).length === 1) return true;
  await rm(mine);
  await rmdir(lock).catch(() => undefined);
  return false;
}

async function owners(lock: string): Promise<string[]> {
  return (await readdir(lock)).filter((name) => !name.startsWith('.'));
}

/** For an owner in another container or on another machine, whose process cannot be seen from here. */
async function isBeating(file: string, signal: AbortSignal | undefined): Promise<boolean> {
  const { mtimeMs } = await stat(file);
  const deadline = Math.min(mtimeMs, Date.now()) + SILENCE_MS;
  while (Date.now() < deadline) {
    await sleep(BEAT_MS / 10, undefined, { signal });
    if ((await stat(file)).mtimeMs !== mtimeMs) return true;
  }
  return false;
}

function touch(file: string): Promise<void> {
  const now = new Date();
  return utimes(file, now, now);
}

function unless(code: string): (thrown: unknown) => false {
  return (thrown) => {
    if (errorCode(thrown) === code) return false;
    throw thrown;
  };
}
