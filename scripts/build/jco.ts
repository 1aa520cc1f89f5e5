import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const JCO_DIST = dirname(createRequire(import.meta.url).resolve('@bytecodealliance/jco'));

/** Changes whenever the toolchain does, since jco pins the rest of it. */
export function toolchainId(): string {
  return readFileSync(join(JCO_DIST, '../package.json'), 'utf8');
}

export function jco(args: readonly string[], cwd: string): Promise<void> {
  return new Promise((resolve, reject) => {
    execFile(process.execPath, [join(JCO_DIST, 'jco.js'), ...args], { cwd }, (error, stdout, stderr) => {
      if (error) reject(new Error(`jco ${args[0]} failed:\n${stdout}${stderr}`.trim()));
      else resolve();
    });
  });
}
