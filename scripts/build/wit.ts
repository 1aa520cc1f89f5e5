import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CAPABILITIES, type HostName, ROOT } from './catalogue.ts';
import { forGolemVersion } from './golem-versions.ts';

/** Contents by relative path. */
export type FileTree = Readonly<Record<string, string>>;

const FOLDERS = [...CAPABILITIES, 'info', 'host/wasi', 'host/golem', 'host/spin', 'host/wasmcloud'];

/** A WIT folder with every package as the host has it, and one world made of the given lines. */
export function witTree(host: HostName, worldLines: readonly string[]): FileTree {
  const packages = FOLDERS.flatMap((folder) =>
    readdirSync(join(ROOT, 'wit', folder)).map((file) => {
      const text = readFileSync(join(ROOT, 'wit', folder, file), 'utf8');
      return [`deps/${folder.replace('/', '-')}-${file}`, folder === 'host/golem' ? forGolemVersion(host, text) : text];
    }),
  );
  const world = `package patchbay:component;\n\nworld component {\n${worldLines.map((line) => `  ${line}${line.endsWith('}') ? '' : ';'}\n`).join('')}}\n`;
  return { ...Object.fromEntries(packages), 'world.wit': world };
}

export function providerExports(capability: string): string[] {
  return [`include golem:${capability}/exports@1.0.0`, 'export patchbay:info/provider@1.0.0'];
}

/** The lines of a world, after the packages that they name. */
export function exportedWit(worldLines: readonly string[]): string {
  const named = [...CAPABILITIES, 'info'].filter((name) => worldLines.some((line) => line.includes(`:${name}/`)));
  const packages = named.map((name) => readFileSync(join(ROOT, 'wit', name, `${name}.wit`), 'utf8'));
  return [...packages, ...worldLines].join(';\n');
}

export function writeTree(folder: string, tree: FileTree): void {
  for (const [path, text] of Object.entries(tree)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
}

/** The interfaces as a user's WIT folder holds them. */
export function interfaceFiles(): FileTree {
  const files = [...CAPABILITIES, 'info'].map((name): [string, string] => [
    `deps/${name === 'info' ? 'patchbay' : 'golem'}-${name}/${name}.wit`,
    readFileSync(join(ROOT, 'wit', name, `${name}.wit`), 'utf8'),
  ]);
  return Object.fromEntries(files);
}
