import { mkdir, readdir, realpath } from 'node:fs/promises';
import { Failure, messageOf } from '../../shared/errors/failure.ts';
import { lockFolder } from './pglite-lock.ts';

/** Makes the folder if need be, and locks it. Returns what unlocks it. */
export async function claimFolder(folder: string, signal?: AbortSignal): Promise<() => Promise<void>> {
  try {
    await mkdir(folder, { recursive: true });
    const release = await lockFolder(await realpath(folder), signal);
    await checkContents(folder).catch(async (thrown: unknown) => {
      await release();
      throw thrown;
    });
    return release;
  } catch (thrown) {
    throw thrown instanceof Failure ? thrown : unusable(folder, messageOf(thrown));
  }
}

/** PGlite would scatter its files among the user's own. */
async function checkContents(folder: string): Promise<void> {
  const names = (await readdir(folder)).filter((name) => !name.startsWith('.') && name !== 'lost+found');
  if (names.length > 0 && !names.includes('PG_VERSION')) throw unusable(folder, 'it holds other files');
}

function unusable(folder: string, cause: string): Failure {
  return new Failure('bad-setting', `cannot keep the embedded database in ${folder}: ${cause}`);
}
