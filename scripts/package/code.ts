import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, relative } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { awsSdk } from '../build/aws-sdk.ts';
import { ROOT } from '../build/catalogue.ts';
import type { FileTree } from '../build/wit.ts';
import { libraryEntries } from './entries.ts';

const PEERS = ['@electric-sql/*', '@langchain/*'];
const TOOLCHAIN = ['@bytecodealliance/*', 'esbuild', 'proper-lockfile'];

/** An ES module has no `require`, and users' bundlers cannot see through a made one. So each becomes an import. */
const nodeModules: Plugin = {
  name: 'node-modules',
  setup(builder) {
    const absent = { path: join(ROOT, 'shared/host/node-modules/absent.ts') };
    builder.onResolve({ filter: /^(pg-native|pgpass)$/ }, () => absent);
    // We give `pg` its socket. Its own module for that would start Node's `fetch`, only to see where it is running.
    builder.onResolve({ filter: /^\.\/stream$/ }, ({ resolveDir }) =>
      /[/\\]pg[/\\]lib$/.test(resolveDir) ? absent : undefined,
    );
    builder.onResolve({ filter: /^[a-z]/ }, ({ path, kind }) => {
      if (!isBuiltin(path)) return undefined;
      const name = path.replace(/^(node:)?/, 'node:');
      return kind === 'require-call'
        ? { path: name, namespace: 'required' }
        : { path: name, external: true, sideEffects: false };
    });
    builder.onLoad({ filter: /^/, namespace: 'required' }, ({ path }) => ({
      contents: `import all from '${path}'; module.exports = all;`,
    }));
  },
};

/**
 * The JavaScript of lib/, by path. The library's dependencies are inside it, cut down to what we call, and so it
 * installs and loads in a fraction of their time. `more` names further entries.
 */
export async function bundleCode(more: Readonly<Record<string, string>> = {}): Promise<FileTree> {
  const library = Object.entries(libraryEntries()).map(([name, source]) => [`sdk/${name}`, source]);
  const outdir = join(ROOT, 'lib');
  const { outputFiles, metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: { ...Object.fromEntries(library), 'sdk/pglite-worker': 'sdk/node/pglite-worker.ts', ...more },
    outdir,
    // Two folders down, as the entries are: some code finds its way from its own URL.
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    write: false,
    metafile: true,
    format: 'esm',
    platform: 'browser',
    target: 'es2023',
    conditions: ['module'],
    // For a browser, esbuild would put a value of its own here.
    define: { 'process.env.NODE_ENV': 'process.env.NODE_ENV' },
    external: ['golem:*', ...PEERS, ...TOOLCHAIN],
    plugins: [awsSdk, nodeModules],
    logLevel: 'silent',
  });
  const code = outputFiles.map(({ path, text }) => [relative(outdir, path), text]);
  return { ...Object.fromEntries(code), 'THIRD-PARTY-LICENSES.txt': licencesOf(Object.keys(metafile.inputs)) };
}

function licencesOf(inputs: readonly string[]): string {
  const folders = new Set(
    inputs.flatMap((path) => /^(?:\(disabled\):)?(.*node_modules\/(?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []),
  );
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(ROOT, folder, 'package.json'), 'utf8'));
    const files = readdirSync(join(ROOT, folder)).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    // Some packages give their licence at the end of their README.
    const readme = join(ROOT, folder, 'README.md');
    const fallback = existsSync(readme) ? /^#+ licen[cs]e[\s\S]*/im.exec(readFileSync(readme, 'utf8'))?.[0] : undefined;
    const text = files.map((file) => readFileSync(join(ROOT, folder, file), 'utf8')).join('\n') || fallback || '';
    return `${name} ${version} (${license})\n\n${text.trim()}\n`;
  });
  return `The code in this folder includes parts of these packages.\n\n${notices.join(`\n${'-'.repeat(80)}\n`)}`;
}
