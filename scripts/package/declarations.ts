import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, posix } from 'node:path';
import { ROOT } from '../build/catalogue.ts';
import { inScratchFolder } from '../build/folders.ts';
import { runNode } from '../build/jco.ts';
import type { FileTree } from '../build/wit.ts';

const SPECIFIER = /(?<=from |import\()(['"])(.+?)\1/g;
const WIT_MODULE = /^(golem|patchbay):/;

/** A user's project may declare `golem:*` itself, and a second declaration would clash. Ours become plain modules. */
function witModule(name: string): string {
  const ambient = readFileSync(join(ROOT, 'generated', name), 'utf8');
  const body = ambient.replace(/^declare module .*\n/m, '').replace(/\}\s*$/, '');
  return `/// <reference lib="esnext.disposable" />\n${body}`;
}

/** The declarations that these sources need, and no others, by their path in lib/. */
export function declarationsOf(sources: readonly string[]): Promise<FileTree> {
  return inScratchFolder(async (work) => {
    const tsc = join(createRequire(import.meta.url).resolve('typescript/package.json'), '../bin/tsc');
    await runNode('tsc', [tsc, '--project', 'tsconfig.lib.json', '--outDir', work], ROOT);
    const files: Record<string, string> = {};
    const pending = new Set(sources.map((source) => source.replace(/\.ts$/, '')));
    for (const path of pending) {
      const text = path.startsWith('wit/')
        ? witModule(`${posix.basename(path)}.d.ts`)
        : readFileSync(join(work, `${path}.d.ts`), 'utf8');
      const folder = posix.dirname(path);
      files[`types/${path}.d.ts`] = text
        .replace(/(?<=<reference path=")[^"]*generated/, posix.relative(`lib/types/${folder}`, 'generated'))
        .replace(SPECIFIER, (whole, _quote, name: string) => {
          if (!name.startsWith('.') && !WIT_MODULE.test(name)) return whole;
          const target = name.startsWith('.')
            ? posix.join(folder, name.replace(/\.ts$/, ''))
            : `wit/${name.replace(/\W+/g, '-')}`;
          pending.add(target);
          return `'./${posix.relative(folder, target)}.js'`;
        });
    }
    return files;
  });
}
