import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { run, temporaryFolder } from './tools.ts';

const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** The library's route to PostgreSQL, laid out as in the package, with only these `packages` beside it. */
export async function bundleRoute(packages = ['pg', '@electric-sql']) {
  const folder = temporaryFolder();
  await build({
    entryPoints: ['postgres', 'pglite-worker'].map((name) => inProject(`sdk/node/${name}.ts`)),
    outdir: join(folder.path, 'sdk'),
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
  });
  writeFileSync(join(folder.path, 'package.json'), '{ "type": "module" }');
  mkdirSync(join(folder.path, 'node_modules'));
  for (const name of packages) symlinkSync(inProject(`node_modules/${name}`), join(folder.path, 'node_modules', name));

  /** Node's arguments for a program in which `query` runs a statement at the URL. */
  const argsFor = (url, program) => [
    '--input-type=module',
    '--eval',
    `import { postgresFor } from '${pathToFileURL(join(folder.path, 'sdk/postgres.js'))}';
    const { query } = postgresFor({}).sql.open(new URL(${JSON.stringify(url)}), 600_000);
    ${program}`,
  ];
  return {
    worker: pathToFileURL(join(folder.path, 'sdk/pglite-worker.js')),
    argsFor,
    run: async (url, program, env = {}) => (await run(process.execPath, argsFor(url, program), { env })).stdout.trim(),
    close: folder.close,
  };
}
