import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const injectedHost = fileURLToPath(new URL('test/support/injected-host.ts', import.meta.url));

// Generous, since the first test that needs a component or a tool builds or installs it.
const TIMEOUT_MS = 15 * 60_000;

export default defineConfig({
  resolve: { alias: { '#host': injectedHost, '#sql': injectedHost } },
  test: {
    testTimeout: TIMEOUT_MS,
    hookTimeout: TIMEOUT_MS,
    maxWorkers: '100%',
    // The installed library runs as Node would run it.
    server: { deps: { external: [/\/lib\/(sdk|chunks)\//] } },
    expect: { requireAssertions: true },
    globalSetup: ['test/support/announce-absent.ts', 'test/support/build-lib.ts'],
    projects: [
      { extends: true, test: { name: 'unit', include: ['test/{unit,conformance,built,released,sdk}/**/*.test.ts'] } },
      {
        extends: true,
        test: {
          name: 'integration',
          include: ['test/{conformance,integration}/**/*.test.ts'],
          env: { PATCHBAY_TEST: 'built' },
        },
      },
      {
        extends: true,
        test: {
          name: 'quickjs',
          // All that runs a built component itself. The rest goes through the command, which takes the default engine.
          include: [
            'test/{conformance,integration/crash}/**/*.test.ts',
            'test/integration/{faults,golem-host,limits,secrets,stored-journals,tts-recovery,wasi-adapter}.test.ts',
            'test/integration/{pgvector-wasmcloud,pgvector-wire,vector-connection}.test.ts',
          ],
          env: { PATCHBAY_TEST: 'built', PATCHBAY_ENGINE: 'quickjs' },
        },
      },
      {
        extends: true,
        test: { name: 'library', include: ['test/conformance/**/*.test.ts'], env: { PATCHBAY_TEST: 'library' } },
      },
      { extends: true, test: { name: 'live', include: ['test/live/**/*.test.ts'], env: { PATCHBAY_TEST: 'built' } } },
      {
        extends: true,
        test: {
          name: 'bench',
          include: ['test/bench/**/*.bench.ts'],
          fileParallelism: false,
          expect: { requireAssertions: false },
        },
      },
      { extends: true, test: { name: 'record', include: ['test/record/*.record.ts'] } },
    ],
  },
});
