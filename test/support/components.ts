import { fork } from 'node:child_process';
import { join } from 'node:path';
import { buildComponent } from '../../scripts/build/build.ts';
import { ROOT, toTarget, wasmPath } from '../../scripts/build/catalogue.ts';
import { nodeHost } from '../../shared/host/node/node-host.ts';
import { closedAfterTest } from './cleanup.ts';
import { remoteExports } from './handles.ts';
import { injectHost } from './injected-host.ts';
import { fromLibrary } from './library/index.ts';
import { newerNode } from './tools.ts';

// Each function gives a fresh instance, shaped like the component's exports. Await every call; a WIT error rejects
// with its `{ tag, val }`, and a trap with an `Error`. An instance also has `stderr()` and `close()`;
// a built one has `memoryBytes()`, which only grows, and `highestHandle()`.

export const testingBuilds = process.env.PATCHBAY_TEST === 'built';

export const testedEngine = process.env.PATCHBAY_ENGINE ?? 'starlingmonkey';

/** The sources in `npm test`, the built file in `test:integration`, and the library in `test:library`. */
export function open(name, env, options) {
  if (process.env.PATCHBAY_TEST === 'library') return fromLibrary(name, env);
  return (testingBuilds ? fromBuild : fromSources)(name, env, options);
}

let loads = 0;
let loading = Promise.resolve();

export function fromSources(name, env, { overrides } = {}) {
  const lines = [];
  const loaded = loading.then(async () => {
    injectHost(nodeHost({ environment: () => env, log: (line) => lines.push(`${line}\n`), ...overrides }));
    const exports = await import(
      /* @vite-ignore */ `${join(ROOT, 'components', name, 'index.ts')}?instance=${++loads}`
    );
    return { ...exports, stderr: async () => lines.join(''), close: async () => {} };
  });
  loading = loaded.catch(() => {});
  return loaded;
}

const builds = new Map();

/** The path of a component, built first if it is out of date. */
export function built(name, host = 'wasi', engine = testedEngine) {
  const target = toTarget(name, host, engine);
  const wasm = wasmPath(target);
  if (!builds.has(wasm))
    builds.set(
      wasm,
      buildComponent(target).then(() => wasm),
    );
  return builds.get(wasm);
}

export async function fromBuild(name, env, options) {
  return fromFile(await built(name, 'wasi', options?.engine), env, options);
}

let instances = 0;

/**
 * `directories` maps the component's paths to real ones. With `golem`, it runs on the Golem test host, which takes
 * those options, and `golem(method, ...args)` reaches its worker.
 */
export async function fromFile(wasm, env, { directories, golem, engine = testedEngine } = {}) {
  const id = ++instances;
  const ask = (command, ...args) => askRunner(engine, { command, id, args });
  await ask('create', { wasm, env, directories, golem });
  const exportsWith = remoteExports((call) => ask('call', call));
  return closedAfterTest(
    exportsWith({
      memoryBytes: () => ask('memoryBytes'),
      highestHandle: () => ask('highestHandle'),
      stderr: () => ask('stderr'),
      golem: (method, ...args) => ask('golem', method, ...args),
      close: () => ask('close'),
    }),
  );
}

const runners = new Map();
let tickets = 0;

async function askRunner(engine, message) {
  if (!runners.has(engine)) runners.set(engine, startRunner(engine));
  const { child, waiting } = await runners.get(engine);
  const ticket = ++tickets;
  child.send({ ticket, ...message });
  return new Promise((resolve, reject) => waiting.set(ticket, { resolve, reject }));
}

// A runner is short-lived, and the other cores have tests of their own: little is gained by optimising or by threads.
const RUNNER_FLAGS = ['--single-threaded-gc', '--wasm-tiering-budget=100000000', '--max-semi-space-size=64'];

async function startRunner(engine) {
  const waiting = new Map();
  const child = fork(join(ROOT, 'test/support/runner.ts'), {
    cwd: ROOT,
    // Node 20 cannot compile the small engine.
    execPath: engine === 'quickjs' ? await newerNode() : process.execPath,
    execArgv: [...RUNNER_FLAGS, '--import', 'tsx'],
    serialization: 'advanced',
  });
  child.on('message', ({ ticket, result, trap }) => {
    const { resolve, reject } = waiting.get(ticket);
    waiting.delete(ticket);
    if (trap) reject(new Error(`the component trapped: ${trap}`));
    else resolve(result);
  });
  child.on('exit', (code, signal) => {
    runners.delete(engine);
    for (const { reject } of waiting.values()) reject(new Error(`the runner ended with ${code ?? signal}`));
    waiting.clear();
  });
  return { child, waiting };
}

/** What a call rejects with. A call that succeeds or traps fails the test. */
export async function errorOf(call) {
  const outcome = await Promise.resolve(call).then(
    (result) => ({ result }),
    (error) => ({ error }),
  );
  if (outcome.error instanceof Error) throw outcome.error;
  if (!outcome.error) throw new Error('the call succeeded, where an error was expected');
  return outcome.error;
}
