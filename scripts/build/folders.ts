import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { lock } from 'proper-lockfile';
import { CACHE } from './catalogue.ts';

/** The folder is on the project's own disk, so that finished work can be renamed into place. */
export async function inScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  mkdirSync(CACHE, { recursive: true });
  const folder = mkdtempSync(join(CACHE, 'scratch-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Waits until no other process is making the same path. */
export async function exclusively<T>(path: string, work: () => Promise<T>): Promise<T> {
  const retries = { retries: 7200, factor: 1, minTimeout: 250 };
  const release = await lock(path, { realpath: false, stale: 60_000, retries });
  try {
    return await work();
  } finally {
    await release();
  }
}
