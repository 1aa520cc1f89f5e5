import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { CACHE } from '../../scripts/build/catalogue.ts';
import { exclusively, inScratchFolder } from '../../scripts/build/folders.ts';
import { jco, toolchainId } from '../../scripts/build/jco.ts';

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

function shortHash(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 12);
}

/** jco's code probes for a newer WebAssembly API once for each export. On Node 20 that throws, at 10 ms a time. */
function skipFailingProbes(file: string): void {
  writeFileSync(file, readFileSync(file, 'utf8').replace(/^\s*WebAssembly\.promising(?=\()/gm, '$&?.'));
}

/** Node cannot run a component as it is. Returns the folder of jco's translation, which is made once for each build. */
export async function transpile(wasmFile: string): Promise<string> {
  const { size, mtimeMs } = statSync(wasmFile);
  const versions = join(CACHE, 'transpiled', `${basename(wasmFile, '.wasm')}-${shortHash(resolve(wasmFile))}`);
  const folder = join(versions, shortHash(`${size} ${mtimeMs} ${toolchainId()}`));
  if (existsSync(folder)) return folder;

  mkdirSync(dirname(versions), { recursive: true });
  await exclusively(versions, async () => {
    if (existsSync(folder)) return;
    await inScratchFolder(async (work) => {
      const flags = ['--instantiation', 'async', '--no-wasi-shim', '--no-typescript', '--name', 'component', '--quiet'];
      await jco(['transpile', resolve(wasmFile), '--out-dir', 'out', ...flags], work);
      skipFailingProbes(join(work, 'out/component.js'));
      rmSync(versions, { recursive: true, force: true });
      mkdirSync(versions);
      renameSync(join(work, 'out'), folder);
    });
  });
  return folder;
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
