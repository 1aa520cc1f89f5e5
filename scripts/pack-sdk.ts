import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Command } from 'commander';
import { ROOT } from './build/catalogue.ts';
import { inScratchFolder } from './build/folders.ts';
import { interfaceFiles, writeTree } from './build/wit.ts';
import { bundleCode } from './package/code.ts';
import { declarationsOf } from './package/declarations.ts';
import { exportMap, libraryEntries } from './package/entries.ts';

const read = (file: string): string => readFileSync(join(ROOT, file), 'utf8');

function manifest(): string {
  const { version, license, engines, dependencies, peerDependencies } = JSON.parse(read('package.json'));
  const embedded = ['@electric-sql/pglite', '@electric-sql/pglite-pgvector'].map((name) => [
    name,
    `^${dependencies[name]}`,
  ]);
  const peers = { ...peerDependencies, ...Object.fromEntries(embedded) };
  const fields = {
    name: 'patchbay-sdk',
    version,
    description:
      'Text-to-speech, speech-to-text and vector search on any vendor, on Node and inside WebAssembly components',
    license,
    type: 'module',
    engines,
    exports: exportMap(),
    peerDependencies: peers,
    peerDependenciesMeta: Object.fromEntries(Object.keys(peers).map((name) => [name, { optional: true }])),
  };
  return `${JSON.stringify(fields, undefined, 2)}\n`;
}

/** What a user writes. The rest of the README is about the repository. */
function readme(): string {
  const [start = ''] = read('README.md').split('\n## Providers');
  return start.replace(/\[([^\]]+)\]\((?!https?:)[^)]+\)/g, '$1');
}

async function pack(folder: string): Promise<void> {
  const destination = resolve(process.env.INIT_CWD ?? '.', folder);
  mkdirSync(destination, { recursive: true });
  await inScratchFolder(async (work) => {
    writeTree(join(work, 'lib'), {
      ...(await bundleCode()),
      ...(await declarationsOf(Object.values(libraryEntries()))),
    });
    writeTree(join(work, 'wit'), interfaceFiles());
    writeTree(work, { 'package.json': manifest(), 'README.md': readme(), LICENSE: read('LICENSE') });
    const npm = process.env.npm_execpath ? [process.execPath, process.env.npm_execpath] : ['npm'];
    const [program = 'npm', ...args] = [...npm, 'pack', work, '--silent', '--pack-destination', destination];
    console.log(join(destination, execFileSync(program, args, { cwd: work, encoding: 'utf8' }).trim()));
  });
}

await new Command('npm run pack:sdk --')
  .description('Writes the tarball of patchbay-sdk, and prints its path.')
  .argument('[folder]', 'where to put it', '.')
  .action(pack)
  .parseAsync();
