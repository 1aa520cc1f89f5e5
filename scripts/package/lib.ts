import { chmodSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../build/catalogue.ts';
import { writeTree } from '../build/wit.ts';
import { bundleCode } from './code.ts';
import { declarationsOf } from './declarations.ts';
import { libraryEntries } from './entries.ts';

const LIB = join(ROOT, 'lib');
const LOADER = 'sdk/load/index.ts';

/** Writes lib/ of `patchbay-ai`: the library, `load` and the command. A file that is the same is left alone. */
export async function buildLib(): Promise<void> {
  const files = {
    ...(await bundleCode({ 'sdk/load': LOADER, 'cli/bin': 'cli/bin.ts' })),
    ...(await declarationsOf([...Object.values(libraryEntries()), LOADER])),
  };
  const wanted = new Set(Object.keys(files).map((path) => join(LIB, path)));
  for (const entry of existsSync(LIB) ? readdirSync(LIB, { recursive: true, withFileTypes: true }) : []) {
    const path = join(entry.parentPath, entry.name);
    if (entry.isFile() && !wanted.has(path)) rmSync(path);
  }
  const isSame = ([path, text]: [string, string]): boolean =>
    existsSync(join(LIB, path)) && readFileSync(join(LIB, path), 'utf8') === text;
  writeTree(LIB, Object.fromEntries(Object.entries(files).filter((file) => !isSame(file))));
  chmodSync(join(LIB, 'cli/bin.js'), 0o755);
}
