import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { scenarios } from '../scenarios/vector-pgvector.ts';
import { built, errorOf } from '../support/components.ts';
import { play } from '../support/crash-suite.ts';
import { startPostgres } from '../support/postgres.ts';
import { freePort } from '../support/server.ts';
import { startProcess, temporaryFolder, WASH_IS_READY, wash } from '../support/tools.ts';
import { buildVectorApp, storeAt } from '../support/vector-over-http.ts';

const started = [];
let postgres;
let store;

beforeAll(async () => {
  const folder = temporaryFolder();
  postgres = await startPostgres({ password: 'host-password' });
  started.push(folder, postgres);
  await buildVectorApp(folder.path);
  const port = await freePort();
  const config = {
    build: { command: 'true', component_path: 'app.wasm' },
    wit: { skip_fetch: true },
    dev: {
      address: `127.0.0.1:${port}`,
      components: [{ name: 'store', file: await built('vector-pgvector', 'wasmcloud') }],
      postgres_url: postgres.url,
      host_interfaces: [
        {
          namespace: 'wasmcloud',
          package: 'postgres',
          interfaces: ['query'],
          version: '0.1.1-draft',
          config: { database: 'postgres' },
        },
      ],
    },
  };
  mkdirSync(join(folder.path, '.wash'));
  writeFileSync(join(folder.path, '.wash/config.yaml'), stringify(config));
  const options = { port, cwd: folder.path, env: { PATH: process.env.PATH, HOME: folder.path }, says: WASH_IS_READY };
  started.push(await startProcess(await wash(), ['dev'], options));
  store = storeAt(port);
});

afterAll(async () => {
  for (const thing of started.reverse()) await thing.close();
});

describe("pgvector through real wasmCloud's own PostgreSQL interface", () => {
  it.each(Object.keys(scenarios))('answers as on any other route: %s', async (scenario) => {
    expect(await scenarios[scenario](store)).toEqual((await play('vector-pgvector', scenario)).seen);
  });

  it('refuses to connect elsewhere, since the host chooses the database', async () => {
    const error = await errorOf(store.connection.connect(postgres.url));
    expect(error).toEqual({ tag: 'unsupported-feature', val: expect.stringContaining('host') });
  });

  it('works again after the database restarts', async () => {
    await postgres.restart();
    expect(await store.collections.collectionExists('absent')).toBe(false);
  });
});
