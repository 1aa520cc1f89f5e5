import { build, type Plugin } from 'esbuild';

/** Large libraries that few calls need, with the exports that we use. */
const DEFERRED: Readonly<Record<string, readonly string[]>> = {
  'iso-639-1': ['default'],
  re2js: ['RE2JS'],
  unorm: ['nfkc'],
};

/** Ships each of those as text, which takes a fraction of the room, and loads it when it is first used. */
export const deferredLibraries: Plugin = {
  name: 'deferred-libraries',
  setup(builder) {
    const filter = new RegExp(`^(${Object.keys(DEFERRED).join('|')})$`);
    builder.onResolve({ filter }, ({ path }) => ({ path, namespace: 'deferred', sideEffects: false }));
    builder.onLoad({ filter, namespace: 'deferred' }, async ({ path }) => {
      const names = DEFERRED[path] ?? [];
      const { outputFiles } = await build({
        stdin: { contents: `export { ${names} } from '${path}';`, resolveDir: builder.initialOptions.absWorkingDir },
        bundle: true,
        write: false,
        minify: true,
        format: 'iife',
        globalName: 'library',
        target: 'es2023',
        legalComments: 'eof',
        logLevel: 'silent',
      });
      const body = `${outputFiles.map(({ text }) => text).join('')}\nreturn library;`;
      const contents = `let library;
        const load = () => (library ??= new Function(${JSON.stringify(body)})());
        const standIn = (name) =>
          new Proxy(() => {}, { get: (_, key) => load()[name][key], apply: (_, __, args) => load()[name](...args) });
        ${names.map((name) => `const _${name} = standIn('${name}'); export { _${name} as ${name} };`).join('\n')}`;
      return { contents };
    });
  },
};
