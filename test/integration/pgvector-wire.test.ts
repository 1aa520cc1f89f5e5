import { connect } from 'node:net';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { built, errorOf, fromBuild } from '../support/components.ts';
import { startPostgres } from '../support/postgres.ts';
import { serveTcp } from '../support/server.ts';
import { invokeOnWasmtime } from '../support/wasmtime.ts';

let postgres;
beforeAll(async () => {
  postgres = await startPostgres();
});
afterAll(() => postgres.close());

async function listen(onConnection) {
  const { port } = await serveTcp(onConnection);
  return { url: postgres.url.replace(`127.0.0.1:${postgres.port}`, `localhost:${port}`) };
}

describe('vector-pgvector on a real PostgreSQL', () => {
  it('looks up the host and logs in on Wasmtime, with a fresh SCRAM nonce and the real time on each run', async () => {
    const nonces = [];
    const { url } = await listen((client) => {
      const server = connect(postgres.port, '127.0.0.1').on('error', () => client.destroy());
      client.on('data', (bytes) => nonces.push(...(/n,,n=[^,]*,r=(.+)/.exec(bytes.toString())?.slice(1) ?? [])));
      client.pipe(server).pipe(client);
    });
    const wasm = await built('vector-pgvector');
    for (const name of ['first', 'second']) {
      const before = Math.floor(Date.now() / 1000);
      const call = `upsert-collection("${name}", none, 3, cosine, none, none)`;
      const { result } = await invokeOnWasmtime(wasm, call, { DATABASE_URL: url });
      expect(result).toMatch(new RegExp(`^ok\\(\\{name: "${name}"`));
      expect(Number(/created-at: some\((\d+)\)/.exec(result)[1])).toBeGreaterThanOrEqual(before);
    }
    expect(nonces).toHaveLength(2);
    expect(nonces[0]).not.toBe(nonces[1]);
  });

  it('reports a wrong password as unauthorized, and then takes the right one from connect', async () => {
    const endpoint = `postgres://127.0.0.1:${postgres.port}/postgres`;
    const { collections, connection } = await fromBuild('vector-pgvector', {
      DATABASE_URL: endpoint.replace('//', '//patchbay:wrong-password@'),
    });
    expect(await errorOf(collections.listCollections())).toEqual({
      tag: 'unauthorized',
      val: expect.stringContaining('password authentication failed'),
    });
    await connection.connect(endpoint, { tag: 'username-password', val: ['patchbay', postgres.password] });
    expect(await connection.getConnectionStatus()).toMatchObject({ connected: true, endpoint });
  });

  it('carries on after the server restarts between calls', async () => {
    const server = await startPostgres();
    const { collections } = await fromBuild('vector-pgvector', { DATABASE_URL: server.url });
    await collections.upsertCollection('kept', undefined, 2, 'cosine');
    await server.restart();
    expect(await collections.collectionExists('kept')).toBe(true);
  });

  it('finishes a write, once, when the server restarts during it', async () => {
    const server = await startPostgres();
    const { collections, vectors } = await fromBuild('vector-pgvector', {
      DATABASE_URL: server.url,
      VECTOR_PROVIDER_MAX_RETRIES: '8',
    });
    await collections.upsertCollection('held', undefined, 2, 'euclidean');
    const holder = new pg.Client(server.url).on('error', () => {});
    await holder.connect();
    await holder.query('BEGIN; LOCK TABLE patchbay_c_held');

    const writing = vectors.upsertVectors('held', [{ id: 'a', vector: { tag: 'dense', val: Float32Array.of(1, 2) } }]);
    while ((await holder.query('SELECT FROM pg_locks WHERE NOT granted')).rowCount === 0);
    await server.restart();
    expect(await writing).toMatchObject({ successCount: 1, failureCount: 0 });
    expect(await vectors.countVectors('held')).toBe(1n);
  });

  it('names the builds with TLS when the server insists on it', async () => {
    const refusal = 'no pg_hba.conf entry for host "127.0.0.1", user "patchbay", database "postgres", no encryption';
    const fields = Buffer.from(`SFATAL\0C28000\0M${refusal}\0\0`);
    const header = Buffer.from([0x45, 0, 0, 0, fields.length + 4]);
    const { url } = await listen((client) => client.once('data', () => client.end(Buffer.concat([header, fields]))));
    const { collections } = await fromBuild('vector-pgvector', { DATABASE_URL: url });
    expect(await errorOf(collections.listCollections())).toEqual({
      tag: 'unsupported-feature',
      val: expect.stringMatching(/demands TLS.*dist\/golem-1\.5/),
    });
  });
});
