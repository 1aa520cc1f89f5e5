import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { exclusively, inScratchFolder } from '../../scripts/build/folders.ts';
import { jco, toolchainId } from '../../scripts/build/jco.ts';
import { placesToLook, writablePlace } from '../../scripts/build/places.ts';
import { writeTree } from '../../scripts/build/wit.ts';

/** By interface name, without the version. */
export type Imports = Record<string, object>;

type CoreInstantiator = (module: WebAssembly.Module, imports?: WebAssembly.Imports) => Promise<WebAssembly.Instance>;

export type Instantiate<Exports> = (imports: Imports, instantiateCore?: CoreInstantiator) => Promise<Exports>;

interface Transpiled<Exports> {
  instantiate(
    coreModule: (file: string) => Promise<WebAssembly.Module>,
    ...rest: Parameters<Instantiate<Exports>>
  ): Promise<Exports>;
}

/** jco's code probes for a newer WebAssembly API once for each export. On Node 20 that throws, at 10 ms a time. */
function skipFailingProbes(file: string): void {
  writeFileSync(file, readFileSync(file, 'utf8').replace(/^\s*WebAssembly\.promising(?=\()/gm, '$&?.'));
}

/** Node cannot run a component as it is. Returns the folder of jco's translation, which is made once for each content. */
export async function transpile(wasmFile: string): Promise<string> {
  const digest = createHash('sha256').update(readFileSync(wasmFile)).update(toolchainId()).digest('hex');
  const folderIn = (place: string): string => join(place, '.cache/transpiled', digest.slice(0, 24));
  const found = placesToLook().map(folderIn).find(existsSync);
  if (found) return found;

  const folder = folderIn(writablePlace());
  mkdirSync(dirname(folder), { recursive: true });
  await exclusively(folder, async () => {
    if (existsSync(folder)) return;
    await inScratchFolder(async (work) => {
      const flags = ['--instantiation', 'async', '--no-wasi-shim', '--no-typescript', '--name', 'component', '--quiet'];
      await jco(['transpile', resolve(wasmFile), '--out-dir', 'out', ...flags], work);
      skipFailingProbes(join(work, 'out/component.js'));
      writeTree(join(work, 'out'), { 'package.json': '{ "type": "module" }' });
      renameSync(join(work, 'out'), folder);
    });
    removeOldest(dirname(folder));
  });
  return folder;
}

/** Enough for every component, on every host and engine. */
const MOST_KEPT = 128;

function removeOldest(cache: string): void {
  const age = (folder: string): number => statSync(folder, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const newestFirst = readdirSync(cache)
    .map((name) => join(cache, name))
    .sort((a, b) => age(b) - age(a));
  for (const folder of newestFirst.slice(MOST_KEPT)) rmSync(folder, { recursive: true, force: true });
}

/** Compiles a component once, and returns a function that makes fresh instances of it. */
export async function compile<Exports>(wasmFile: string): Promise<Instantiate<Exports>> {
  const folder = await transpile(wasmFile);
  const transpiled: Transpiled<Exports> = await import(pathToFileURL(join(folder, 'component.js')).href);
  const modules = new Map<string, Promise<WebAssembly.Module>>();
  function coreModule(file: string): Promise<WebAssembly.Module> {
    const compiled = modules.get(file) ?? WebAssembly.compile(readFileSync(join(folder, file)));
    modules.set(file, compiled);
    return compiled;
  }
  return (imports, instantiateCore) => transpiled.instantiate(coreModule, imports, instantiateCore);
}
