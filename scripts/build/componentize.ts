import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { bundle, type Source } from './bundle.ts';
import { exclusively, inScratchFolder } from './folders.ts';
import { runNode, toolchainId } from './jco.ts';
import { witTree, writeTree } from './wit.ts';

export interface Recipe extends Source {
  readonly output: string;
}

let engineProgram: Promise<string> | undefined;

/** As one file, which runs the same from source and from lib/, and whose text says when a component is out of date. */
async function bundleEngineProgram(): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL(`engine/main${extname(import.meta.url)}`, import.meta.url))],
    bundle: true,
    write: false,
    minify: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
  });
  return outputFiles.map(({ text }) => text).join('');
}

/** Builds one component unless its output is up to date, and says whether it did. */
export async function componentize(recipe: Recipe, onStart?: () => void): Promise<boolean> {
  const { host, engine, world, output } = recipe;
  const { code, imports } = await bundle(recipe);
  const wit = witTree(host, [...imports.map((name) => `import ${name}`), ...world]);
  engineProgram ??= bundleEngineProgram();
  const program = await engineProgram;
  const inputs = createHash('sha256')
    .update(JSON.stringify([code, wit, engine, program, toolchainId()]))
    .digest('hex');
  const stamp = `${output}.inputs`;
  const isCurrent = (): boolean => existsSync(output) && existsSync(stamp) && readFileSync(stamp, 'utf8') === inputs;
  if (isCurrent()) return false;

  mkdirSync(dirname(output), { recursive: true });
  return exclusively(output, async () => {
    if (isCurrent()) return false;
    onStart?.();
    await inScratchFolder(async (work) => {
      writeTree(join(work, 'wit'), wit);
      writeFileSync(join(work, 'component.js'), code);
      writeFileSync(join(work, 'engine.mjs'), program);
      await runNode(`building ${basename(output)}`, ['engine.mjs', engine], work);
      rmSync(stamp, { force: true });
      renameSync(join(work, 'component.wasm'), output);
      writeFileSync(stamp, inputs);
    });
    return true;
  });
}
