import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { messageOf } from '../../../shared/errors/failure.ts';
import type { Engine } from '../catalogue.ts';
import { tightenBindings } from './bindings.ts';
import { shrinkSnapshot } from './snapshot.ts';

// A program that makes `component.wasm` from `component.js` and `wit/` in its folder, with the engine that it is given.
// The toolchains block their thread and take most of a gigabyte, so each build has a process of its own.

const sourcePath = resolve('component.js');
const witPath = resolve('wit');

interface Splicer {
  spliceBindings(...args: unknown[]): { jsBindings: string };
}

const ENGINES: Record<Engine, () => Promise<{ component: Uint8Array }>> = {
  async starlingmonkey() {
    const { _addPreopen } = await import('@bytecodealliance/preview2-shim/filesystem');
    _addPreopen(process.cwd(), process.cwd());
    const main = import.meta.resolve('@bytecodealliance/componentize-js');
    const { splicer }: { splicer: Splicer } = await import(
      new URL('../lib/spidermonkey-embedding-splicer.js', main).href
    );
    const { spliceBindings } = splicer;
    splicer.spliceBindings = (...args) => {
      const spliced = spliceBindings(...args);
      return { ...spliced, jsBindings: tightenBindings(spliced.jsBindings) };
    };
    const { componentize } = await import('@bytecodealliance/componentize-js');
    // Left on, these let the engine read the host's clock whenever it collects garbage, which breaks replay on Golem.
    const disableFeatures = ['fetch-event', 'clocks', 'random', 'http'] as const;
    return componentize({ sourcePath, witPath, disableFeatures: [...disableFeatures] });
  },
  async quickjs() {
    const { componentize } = await import('componentize-qjs');
    // Hosts do not have the component model's asynchronous calls yet.
    return componentize({ jsSource: readFileSync(sourcePath, 'utf8'), witPath, sync: true, optSize: process.env.OPT === '1' });
  },
};

const build = process.argv[2] === 'quickjs' ? ENGINES.quickjs : ENGINES.starlingmonkey;
try {
  const { component } = await build();
  writeFileSync('component.wasm', shrinkSnapshot(component));
} catch (thrown) {
  console.error(messageOf(thrown));
  process.exitCode = 1;
}
