import { chownSync, copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { ROOT } from '../../scripts/build/catalogue.ts';
import { isRoot, run } from './tools.ts';

/** npm tells its scripts about the project that they run in, which an install in a test must know nothing of. */
export const NPM_ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local_prefix)|^INIT_CWD$/.test(name)),
);

export async function npmInstall(cwd, ...sources) {
  writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
  await run('npm', ['install', '--prefer-offline', '--no-audit', ...sources], { cwd, env: NPM_ENV });
}

/** Packs `patchbay-sdk`, and installs it in the folder. */
export async function installSdk(cwd, ...others) {
  const { stdout } = await run('npm', ['run', '--silent', 'pack:sdk', '--', cwd], { cwd: ROOT, env: NPM_ENV });
  await npmInstall(cwd, stdout.trim(), ...others);
}

/** Compiles as a user would, with none of our configuration. Rejects with the compiler's complaints. */
export function tsc(cwd, ...args) {
  const flags = ['--ignoreConfig', '--strict', '--module', 'nodenext', '--target', 'es2022'];
  return run(join(ROOT, 'node_modules/.bin/tsc'), [...flags, ...args], { cwd }).catch(({ stdout }) => {
    throw new Error(stdout);
  });
}

const NOBODY = 65_534;

/** Makes a folder read-only. Root can write anywhere, so then another user runs a copy of Node, with that home. */
export async function asUserWhoCannotWrite(cwd, home) {
  await run('chmod', ['-R', 'a+rX,a-w', cwd]);
  onTestFinished(() => run('chmod', ['-R', 'u+w', cwd]));
  if (!isRoot) return { node: process.execPath, options: { cwd } };
  copyFileSync(process.execPath, join(home, 'node'));
  chownSync(home, NOBODY, NOBODY);
  return { node: join(home, 'node'), options: { cwd, uid: NOBODY, gid: NOBODY } };
}
