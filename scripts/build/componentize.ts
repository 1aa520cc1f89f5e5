import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { build } from 'esbuild';
import { bundle, type Source } from './bundle.ts';
import { ROOT } from './catalogue.ts';
import { exclusively, inScratchFolder } from './folders.ts';
import { runNode, toolchainId } from './jco.ts';
import { type FileTree, witTree, writeTree } from './wit.ts';

export interface Recipe extends Source {
  readonly output: string;
}

let engineProgram: Promise<string> | undefined;

/** As one file, whose text says when a component is out of date. */
async function bundleEngineProgram(): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [join(ROOT, 'scripts/build/engine/main.ts')],
    bundle: true,
    write: false,
    minify: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
  });
  return outputFiles.map(({ text }) => text).join('');
}

const TOOLCHAINS = [
  '@bytecodealliance/componentize-js',
  '@bytecodealliance/preview2-shim',
  'componentize-qjs',
  'esbuild',
];

/** The program imports these, and its folder may lie outside the package. */
function linkToolchains(work: string): void {
  for (const name of TOOLCHAINS) {
    const folders = createRequire(import.meta.url).resolve.paths(name) ?? [];
    const found = folders.map((folder) => join(folder, name)).find(existsSync);
    if (!found) throw new Error(`${name} is not installed`);
    const link = join(work, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(found, link, 'junction');
  }
}

/** All that goes into a component. */
export interface Inputs {
  readonly engine: Source['engine'];
  readonly code: string;
  readonly wit: FileTree;
  readonly program: string;
  readonly digest: string;
}

export async function inputsOf(source: Source): Promise<Inputs> {
  const { host, engine, world } = source;
  const { code, imports } = await bundle(source);
  const wit = witTree(host, [...imports.map((name) => `import ${name}`), ...world]);
  engineProgram ??= bundleEngineProgram();
  const program = await engineProgram;
  const digest = createHash('sha256')
    .update(JSON.stringify([code, wit, engine, program, toolchainId()]))
    .digest('hex');
  return { engine, code, wit, program, digest };
}

export function isCurrent(output: string, { digest }: Inputs): boolean {
  return existsSync(output) && existsSync(`${output}.inputs`) && readFileSync(`${output}.inputs`, 'utf8') === digest;
}

/** Builds one component unless its output is up to date, and says whether it did. */
export async function componentize(recipe: Recipe, onStart?: () => void): Promise<boolean> {
  return buildFrom(await inputsOf(recipe), recipe.output, onStart);
}

export async function buildFrom(inputs: Inputs, output: string, onStart?: () => void): Promise<boolean> {
  const { engine, code, wit, program, digest } = inputs;
  const stamp = `${output}.inputs`;
  if (isCurrent(output, inputs)) return false;

  mkdirSync(dirname(output), { recursive: true });
  return exclusively(output, async () => {
    if (isCurrent(output, inputs)) return false;
    onStart?.();
    await inScratchFolder(async (work) => {
      writeTree(join(work, 'wit'), wit);
      writeFileSync(join(work, 'component.js'), code);
      writeFileSync(join(work, 'engine.mjs'), program);
      linkToolchains(work);
      await runNode(`building ${basename(output)}`, ['engine.mjs', engine], work);
      rmSync(stamp, { force: true });
      renameSync(join(work, 'component.wasm'), output);
      writeFileSync(stamp, digest);
    });
    return true;
  });
}
