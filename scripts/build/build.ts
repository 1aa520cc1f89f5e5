import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, relative } from 'node:path';
import { sideBySide } from '../../shared/runtime/side-by-side.ts';
import { capabilityOf, ROOT, type Target, wasmPath } from './catalogue.ts';
import { componentize } from './componentize.ts';
import { providerExports } from './wit.ts';

// Each build takes most of a gigabyte.
const MOST_AT_ONCE = 4;

export type Report = (line: string) => void;

/** Brings one `.wasm` file up to date, and says whether that took a build. */
export function buildComponent(target: Target, onStart?: () => void): Promise<boolean> {
  const recipe = {
    entry: join(ROOT, 'components', target.name, 'index.ts'),
    host: target.host,
    engine: target.engine,
    world: providerExports(capabilityOf(target.name) ?? target.name),
    output: wasmPath(target),
  };
  return componentize(recipe, onStart);
}

export async function buildComponents(targets: readonly Target[], report: Report): Promise<void> {
  let finished = 0;
  await sideBySide(targets, Math.min(availableParallelism(), MOST_AT_ONCE), async (target) => {
    const file = relative(ROOT, wasmPath(target));
    const start = performance.now();
    const built = await buildComponent(target, () => report(`building ${file} …`));
    const megabytes = (statSync(wasmPath(target)).size / 1e6).toFixed(1);
    const outcome = built ? `built in ${Math.round((performance.now() - start) / 1000)} s` : 'unchanged';
    report(`[${++finished}/${targets.length}] ${file}, ${megabytes} MB, ${outcome}`);
  });
}
