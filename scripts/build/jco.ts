import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { ROOT } from './catalogue.ts';

const JCO_DIST = dirname(createRequire(import.meta.url).resolve('@bytecodealliance/jco'));

/** Changes whenever the toolchain does, since we pin all of it. */
export function toolchainId(): string {
  return JSON.stringify(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).dependencies);
}

// The toolchains grow their WebAssembly memory in hundreds of steps, and each starts a collection of a small heap.
// Sharing those among threads takes more time than the build itself.
const V8_FLAGS = ['--single-threaded-gc'];

export function runNode(job: string, args: readonly string[], cwd: string): Promise<void> {
  return new Promise((resolve, reject) => {
    execFile(process.execPath, [...V8_FLAGS, ...args], { cwd }, (error, stdout, stderr) => {
      if (error) reject(new Error(`${job} failed:\n${stdout}${stderr}`.trim()));
      else resolve();
    });
  });
}

export function jco(args: readonly string[], cwd: string): Promise<void> {
  return runNode(`jco ${args[0]}`, [join(JCO_DIST, 'jco.js'), ...args], cwd);
}
