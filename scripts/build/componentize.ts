import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { bundle } from './bundle.ts';
import type { Engine, HostName } from './catalogue.ts';
import { exclusively, inScratchFolder } from './folders.ts';
import { jco, toolchainId } from './jco.ts';
import { witTree, writeTree } from './wit.ts';

export interface Recipe {
  readonly entry: string;
  readonly host: HostName;
  readonly engine: Engine;
  /** Lines of the world. The imports that the code makes are added. */
  readonly world: readonly string[];
  readonly output: string;
}

const FLAGS: Record<Engine, readonly string[]> = {
  // Left on, these let the engine read the host's clock whenever it collects garbage, which breaks replay on Golem.
  starlingmonkey: ['--disable', 'fetch-event', 'clocks', 'random', 'http'],
  // Hosts do not have the component model's asynchronous calls yet.
  quickjs: ['--backend', 'qjs', '--backend-qjs-disable-async'],
};

/** Builds one component unless its output is up to date, and says whether it did. */
export async function componentize(
  { entry, host, engine, world, output }: Recipe,
  onStart?: () => void,
): Promise<boolean> {
  const { code, imports } = await bundle(entry, host, engine);
  const wit = witTree(host, [...imports.map((name) => `import ${name}`), ...world]);
  const inputs = createHash('sha256')
    .update(JSON.stringify([code, wit, FLAGS[engine], toolchainId()]))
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
      await jco(['componentize', 'component.js', '--wit', 'wit', '--out', 'component.wasm', ...FLAGS[engine]], work);
      rmSync(stamp, { force: true });
      renameSync(join(work, 'component.wasm'), output);
      writeFileSync(stamp, inputs);
    });
    return true;
  });
}
