import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { CAPABILITIES, HOSTS, type HostName, ROOT } from './build/catalogue.ts';
import { inScratchFolder } from './build/folders.ts';
import { jco } from './build/jco.ts';
import { type FileTree, witTree, writeTree } from './build/wit.ts';

// Writes generated/: jco's declarations for every interface that any build imports or exports.

// Declared as a caller sees them. `Implementation` turns that into what a provider must supply.
const OURS = [
  ...CAPABILITIES.map((name) => `include golem:${name}/imports@1.0.0`),
  'import patchbay:info/provider@1.0.0',
];

function hostInterfaces(tree: FileTree): string[] {
  return Object.entries(tree).flatMap(([path, text]) => {
    const [, name, version] = /^package (.+)@(.+);/m.exec(text) ?? [];
    if (!path.startsWith('deps/host-')) return [];
    return [...text.matchAll(/^interface (\S+)/gm)].map(([, iface]) => `import ${name}/${iface}@${version}`);
  });
}

async function declarationsFor(host: HostName, work: string): Promise<[string, string][]> {
  writeTree(join(work, 'wit'), witTree(host, [...hostInterfaces(witTree(host, [])), ...OURS]));
  await jco(['guest-types', 'wit', '--out-dir', 'out', '--quiet'], work);
  return readdirSync(join(work, 'out/interfaces')).map((file) => {
    const text = readFileSync(join(work, 'out/interfaces', file), 'utf8');
    // jco names files without the version, and Golem's interfaces come in several.
    const name = /declare module '(.+)'/.exec(text)?.[1] ?? file;
    return [`${name.replace(/\W+/g, '-')}.d.ts`, text.replace(/^\/\/\/ <reference .*\n/gm, '')];
  });
}

const golems = HOSTS.filter((host) => host.startsWith('golem'));
const files = await Promise.all(golems.map((host) => inScratchFolder((work) => declarationsFor(host, work))));
rmSync(join(ROOT, 'generated'), { recursive: true, force: true });
const modules = Object.fromEntries(files.flat());
const references = Object.keys(modules)
  .filter((file) => /^(golem-(tts|stt|vector)|patchbay)-/.test(file))
  .map((file) => `/// <reference path="./${file}" />\n`);
const index = `/// <reference lib="esnext.disposable" />\n${references.join('')}`;
writeTree(join(ROOT, 'generated'), { ...modules, 'index.d.ts': index });
