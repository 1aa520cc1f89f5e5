import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, relative } from 'node:path';
import { sideBySide } from '../../shared/runtime/side-by-side.ts';
import type { Source } from './bundle.ts';
import { capabilityOf, ROOT, type Target, wasmPath } from './catalogue.ts';
import { buildFrom, componentize, inputsOf, isCurrent } from './componentize.ts';
import { placesToLook, writablePlace } from './places.ts';
import { providerExports } from './wit.ts';

// Each build takes most of a gigabyte.
const MOST_AT_ONCE = 4;

export type Report = (line: string) => void;

function sourceOf({ name, host, engine }: Target): Source {
  return {
    entry: join(ROOT, 'components', name, 'index.ts'),
    host,
    engine,
    world: providerExports(capabilityOf(name) ?? name),
  };
}

/** Brings one `.wasm` file in the package's dist/ up to date, and says whether that took a build. */
export function buildComponent(target: Target, onStart?: () => void): Promise<boolean> {
  return componentize({ ...sourceOf(target), output: wasmPath(target) }, onStart);
}

/** The path of a file that is up to date, wherever there is one or one can be built. */
export async function findOrBuild(target: Target, onStart?: () => void): Promise<string> {
  const inputs = await inputsOf(sourceOf(target));
  const found = placesToLook()
    .map((place) => wasmPath(target, place))
    .find((path) => isCurrent(path, inputs));
  if (found) return found;
  const output = wasmPath(target, writablePlace());
  await buildFrom(inputs, output, onStart);
  return output;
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
