import { existsSync } from 'node:fs';
import { Failure } from '../../shared/errors/failure.ts';

/** Where the package's build puts the worker, seen from any of its other files. */
export function workerFile(): URL {
  try {
    const file = new URL('../sdk/pglite-worker.js', import.meta.url);
    if (existsSync(file)) return file;
  } catch {
    // A bundle in CommonJS has no `import.meta.url`.
  }
  throw new Failure(
    'unsupported',
    'the embedded database needs the file pglite-worker.js, which is not where the Patchbay package keeps it; ' +
      'if you bundle your program, keep that package external',
  );
}
