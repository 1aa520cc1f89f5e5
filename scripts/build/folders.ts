import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode } from '../../shared/host/node/streams.ts';
import { writablePlace } from './places.ts';

/** The folder is on the same disk as the results, so that finished work can be renamed into place. */
export async function inScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(writablePlace(), '.cache', 'scratch-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Waits until no other process is making the same path. */
export async function exclusively<T>(path: string, work: () => Promise<T>): Promise<T> {
  const release = await acquire(path);
  try {
    return await work();
  } finally {
    await release();
  }
}

const WAIT_MS = 250;
const MOST_WAITS = 7200;

/** Only another holder is waited for. Any other fault is thrown at once. */
async function acquire(path: string): Promise<() => Promise<void>> {
  // Not at the top, since loading it adds signal listeners to the process.
  const { lock } = await import('proper-lockfile');
  for (let waits = 0; ; waits++) {
    try {
      return await lock(path, { realpath: false, stale: 60_000 });
    } catch (thrown) {
      if (errorCode(thrown) !== 'ELOCKED' || waits === MOST_WAITS) throw thrown;
      await sleep(WAIT_MS);
    }
  }
}
