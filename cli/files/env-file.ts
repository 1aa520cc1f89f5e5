import { existsSync, statSync } from 'node:fs';
import type { Environment } from '../../shared/config/settings.ts';
import { CommandError } from '../exit-codes.ts';
import { readText } from './text.ts';

// Not a library's parser: those pass over a line that they cannot read, and the key on it is then simply missing.
const ENTRY =
  /[ \t]*(?:(?:export[ \t]+)?([A-Za-z_]\w*)[ \t]*=[ \t]*(?:'([^']*)'|"((?:[^"\\]|\\[\s\S])*)"|([^\s'"“‘#][^\n]*?)?)[ \t]*)?(?:(?<![^\s'"=])#[^\n]*)?(?:\n|$)/y;

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', '"': '"', '\\': '\\' };

export function parseEnv(text: string, path: string): Environment {
  const env: Record<string, string> = {};
  for (ENTRY.lastIndex = 0; ENTRY.lastIndex < text.length; ) {
    const start = ENTRY.lastIndex;
    const match = ENTRY.exec(text);
    if (!match) {
      // The line itself is not shown, since it may hold a key.
      const line = text.slice(0, start).split('\n').length;
      throw new CommandError(`${path}, line ${line}: expected NAME=value, with any quotes straight and closed`);
    }
    const [, name, single, double, bare] = match;
    if (name)
      env[name] =
        single ?? double?.replace(/\\(.)/g, (whole, letter: string) => ESCAPES[letter] ?? whole) ?? bare ?? '';
  }
  return env;
}

/** A file that was named overrides the environment; the `.env` that is merely there only fills its gaps. */
export async function loadEnvironment(path: string | undefined, base: Environment = process.env): Promise<Environment> {
  if (path !== undefined) return { ...base, ...parseEnv(await readText(path), path) };
  if (!existsSync('.env') || statSync('.env').isDirectory()) return base;
  return { ...parseEnv(await readText('.env'), '.env'), ...base };
}
