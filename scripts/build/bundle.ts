import { join } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { awsSdk } from './aws-sdk.ts';
import { type Engine, type HostName, ROOT } from './catalogue.ts';
import { deferredLibraries } from './deferred.ts';
import { signaturesOf } from './signatures.ts';
import { exportedWit } from './wit.ts';

export interface Source {
  readonly entry: string;
  readonly host: HostName;
  readonly engine: Engine;
  /** Lines of the world. The imports that the code makes are added. */
  readonly world: readonly string[];
}

export interface Bundle {
  readonly code: string;
  /** The WIT interfaces that the code imports. Each costs size, so the world gets these and no others. */
  readonly imports: readonly string[];
}

const STAND_INS = join(ROOT, 'shared/host/node-modules');
const STAND_IN_FILES: Readonly<Record<string, string>> = {
  buffer: 'buffer',
  crypto: 'crypto',
  stream: 'stream',
  util: 'util',
  'util/types': 'util',
  dns: 'absent',
  fs: 'absent',
  net: 'absent',
  tls: 'absent',
  pgpass: 'absent',
  'pg-native': 'absent',
  'pg-cloudflare': 'absent',
};

const hostModules: Plugin = {
  name: 'host-modules',
  setup(builder) {
    builder.onResolve({ filter: /^[a-z-]+:[a-z-]+\/[a-z-]+@\d/ }, () => ({ external: true, sideEffects: false }));
    builder.onResolve({ filter: /^node:events$/ }, () =>
      builder.resolve('events', { kind: 'import-statement', resolveDir: ROOT }),
    );
    builder.onResolve({ filter: /\/to-stream\/toStream$/ }, () => ({ path: join(STAND_INS, 'to-stream.ts') }));
    builder.onResolve({ filter: /^[a-z]/ }, ({ path }) => {
      const file = STAND_IN_FILES[path.replace(/^node:/, '')];
      return file ? { path: join(STAND_INS, `${file}.ts`) } : undefined;
    });
  },
};

function entryModule({ entry, engine, world }: Source): string {
  const host = (file: string): string => JSON.stringify(join(ROOT, 'shared/host', file));
  const component = JSON.stringify(entry);
  if (engine !== 'quickjs') return `import ${host('wasi/globals.ts')}; export * from ${component};`;
  return `import ${host('wasi/globals.ts')};
    import ${host('quickjs/jobs.ts')};
    export * from ${component};
    import { adaptExports } from ${host('quickjs/exports.ts')};
    import * as exported from ${component};
    adaptExports(exported, ${JSON.stringify(signaturesOf(exportedWit(world)))});`;
}

// QuickJS's own promises cannot be waited for, so `async` has to use the `Promise` that we supply.
const NO_NATIVE_ASYNC = { 'async-await': false, 'async-generator': false, 'for-await': false };

/** A script of its own, since injected modules would load before any import of it. */
async function webGlobals(): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [join(ROOT, 'shared/host/quickjs/globals.ts')],
    supported: NO_NATIVE_ASYNC,
    bundle: true,
    write: false,
    minify: true,
    format: 'iife',
    target: 'es2023',
    logLevel: 'silent',
  });
  return outputFiles.map(({ text }) => text).join('');
}

/** One module from an entry file, with the globals replaced before anything else loads. */
export async function bundle(source: Source): Promise<Bundle> {
  const { host, engine } = source;
  const { outputFiles, metafile } = await build({
    stdin: { contents: entryModule(source), resolveDir: ROOT },
    supported: engine === 'quickjs' ? NO_NATIVE_ASYNC : {},
    banner: { js: engine === 'quickjs' ? await webGlobals() : '' },
    absWorkingDir: ROOT,
    bundle: true,
    write: false,
    metafile: true,
    format: 'esm',
    platform: 'browser',
    target: 'es2023',
    conditions: [host, engine, 'module'],
    minify: true,
    legalComments: 'eof',
    inject: [join(STAND_INS, 'globals.ts')],
    plugins: [deferredLibraries, awsSdk, hostModules],
    logLevel: 'silent',
  });
  const imports = Object.values(metafile.outputs).flatMap((output) => output.imports.map(({ path }) => path));
  return { code: outputFiles.map(({ text }) => text).join(''), imports: [...new Set(imports)].sort() };
}
