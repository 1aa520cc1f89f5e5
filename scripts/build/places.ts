import { createHash } from 'node:crypto';
import { lstatSync, mkdirSync, mkdtempSync, rmdirSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { messageOf } from '../../shared/errors/failure.ts';
import { ROOT } from './catalogue.ts';

// A place is a folder with dist/ and .cache/ in it. It is the package's own, unless that cannot be written to.

function candidates(): string[] {
  const { PATCHBAY_CACHE, XDG_CACHE_HOME } = process.env;
  if (PATCHBAY_CACHE) return [resolve(PATCHBAY_CACHE)];
  const installation = createHash('sha256').update(ROOT).digest('hex').slice(0, 12);
  const temporary = join(tmpdir(), `patchbay-${process.getuid?.() ?? 'user'}-${installation}`);
  return [ROOT, join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'patchbay', installation), temporary];
}

/** What is built gets run, so a folder that another user could have filled is never used. */
function isTrusted(place: string): boolean {
  if (place === ROOT || process.env.PATCHBAY_CACHE || !process.getuid) return true;
  try {
    const stats = lstatSync(place);
    return stats.isDirectory() && stats.uid === process.getuid();
  } catch {
    return false;
  }
}

/** Where finished work may be. A read-only package may hold some from when it was installed. */
export function placesToLook(): string[] {
  return [...new Set([...candidates(), ROOT])].filter(isTrusted);
}

let chosen: string | undefined;

/** Throws at once if there is none. */
export function writablePlace(): string {
  const faults: string[] = [];
  chosen ??= candidates().find((place) => {
    try {
      mkdirSync(place, { recursive: true, mode: 0o700 });
      if (!isTrusted(place)) throw new Error(`${place} belongs to another user`);
      for (const folder of ['.cache', 'dist']) {
        mkdirSync(join(place, folder), { recursive: true });
        rmdirSync(mkdtempSync(join(place, folder, '.trial-')));
      }
      return true;
    } catch (thrown) {
      faults.push(messageOf(thrown));
      return false;
    }
  });
  if (chosen) return chosen;
  throw new Error(
    `there is nowhere to build components; set PATCHBAY_CACHE to a folder that can be written to (${faults.join('; ')})`,
  );
}
