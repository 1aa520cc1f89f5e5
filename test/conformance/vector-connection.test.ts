import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT } from '../../scripts/build/catalogue.ts';
import { dense } from '../../sdk/vector/helpers.ts';
import { closedAfterTest } from '../support/cleanup.ts';
import { errorOf, open } from '../support/components.ts';
import { freePort, serve } from '../support/server.ts';
import { STAND_INS } from '../support/vector/stores.ts';
import { naming, near, record } from '../support/vector/values.ts';

const KINDS = ['api-key', 'username-password', 'token', 'certificate', 'oauth'];

async function tokenEndpoint(tokens) {
  return serve(({ body }) => {
    const form = new URLSearchParams(body.toString());
    const known = form.get('grant_type') === 'client_credentials' && form.get('client_secret') === 'oauth-secret';
    return known
      ? { json: { access_token: tokens.at(-1), expires_in: 3600 } }
      : { status: 400, json: { error: 'invalid_client' } };
  });
}

function credentialsOf(tag, secret, tokenUrl) {
  const val = {
    'username-password': [secret.split(':')[0], secret.split(':')[1] ?? secret],
    certificate: Uint8Array.of(1),
    oauth: { clientId: 'app', clientSecret: 'oauth-secret', tokenUrl },
  };
  return { tag, val: val[tag] ?? secret };
}

describe.each(Object.keys(STAND_INS))('vector-%s', (store) => {
  it('describes every function that it exports', async () => {
    const component = await open(`vector-${store}`, {});
    const names = (await component.provider.describe()).functions.map(({ name }) => name);
    const declared = [
      ...readFileSync(join(ROOT, 'wit/vector/vector.wit'), 'utf8').matchAll(/^interface ([\w-]+) \{(.*?)^\}/gms),
    ];
    expect(names).toEqual(
      declared.flatMap(([, owner, body]) =>
        [...body.matchAll(/([\w-]+): func/g)].map(([, name]) => `${owner}.${name}`),
      ),
    );
    expect(names).toHaveLength(36);
  });

  it.each(KINDS)('connects with %s credentials, or refuses them by name as describe says', async (kind) => {
    const tokens = ['access-token'];
    const { url, key = 'postgres:hunter22' } = closedAfterTest(await STAND_INS[store]({ tokens }));
    tokens.unshift(key);
    const { connection, collections, provider } = await open(`vector-${store}`, {});
    const { support } = (await provider.describe()).features.find(({ name }) => name === `credentials:${kind}`);
    const connecting = connection.connect(url, credentialsOf(kind, key, (await tokenEndpoint(tokens)).url));
    if (support === 'unsupported') {
      expect(await errorOf(connecting)).toEqual(naming('unsupported-feature', kind));
      return;
    }
    await connecting;
    expect(await collections.listCollections()).toEqual([]);
    expect(await connection.getConnectionStatus()).toMatchObject({
      connected: true,
      provider: store,
      connectionId: `${store}-1`,
      lastActivity: expect.any(BigInt),
    });
    await connection.disconnect();
    expect(await connection.getConnectionStatus()).toMatchObject({ connected: false });
    expect((await errorOf(collections.listCollections())).val).toContain('is not set');
  });
});

describe.each(['qdrant', 'pinecone', 'milvus'])('vector-%s over HTTP', (store) => {
  async function start() {
    const backend = await STAND_INS[store]();
    const { collections, vectors, search, connection } = await open(`vector-${store}`, {
      ...backend.env,
      VECTOR_PROVIDER_MAX_RETRIES: '0',
    });
    return { backend, collections, vectors, search, connection };
  }

  it('keeps its connection when another fails or is only tested', async () => {
    const { backend, connection, collections } = await start();
    const wrong = { tag: 'api-key', val: 'wrong-key' };
    expect(await errorOf(connection.connect(backend.url, wrong))).toEqual(naming('unauthorized'));
    expect(await connection.testConnection(backend.url, wrong)).toBe(false);
    expect(await connection.testConnection(`http://127.0.0.1:${await freePort()}`)).toBe(false);
    expect(await connection.testConnection(backend.url, { tag: 'api-key', val: backend.key })).toBe(true);
    expect(await errorOf(connection.testConnection('localhost'))).toEqual(naming('invalid-params', 'URL'));
    expect(await collections.listCollections()).toEqual([]);
  });

  it("never sends the settings' key to an endpoint given to connect, and honours its timeout", async () => {
    const { backend, connection } = await start();
    let heard;
    const arrival = new Promise((resolve) => {
      heard = resolve;
    });
    const silent = await serve(({ headers }) => void heard(headers));
    expect(await errorOf(connection.connect(silent.url, undefined, 1500))).toEqual(naming('connection-error', '1.5 s'));
    expect(JSON.stringify(await arrival)).not.toContain(backend.key);
  });

  it('searches a known collection in one round trip, and notices when another client remakes it', async () => {
    const { backend, collections, vectors, search } = await start();
    await collections.upsertCollection('films', undefined, 2, 'cosine');
    await vectors.upsertVectors('films', [record('a', [1, 2])]);
    const before = backend.requests.length;
    expect(await search.searchVectors('films', near([1, 0]), 10)).toHaveLength(1);
    expect(backend.requests.length - before).toBe(1);

    const other = await open(`vector-${store}`, backend.env);
    await other.collections.deleteCollection('films');
    await other.collections.upsertCollection('films', undefined, 3, 'cosine');
    expect(await vectors.upsertVectors('films', [record('b', [1, 2, 3])])).toMatchObject({ successCount: 1 });
    backend.next({ body: '<html>Sign in</html>' });
    expect(await errorOf(search.findSimilar('films', dense([1, 2, 3]), 1))).toEqual(
      naming('provider-error', 'not JSON'),
    );
    expect(await search.findSimilar('films', dense([1, 2, 3]), 1)).toHaveLength(1);
  });
});

describe('OAuth client credentials', () => {
  it('keeps a token until it is refused, and reports a wrong secret as unauthorized', async () => {
    const tokens = ['first-token'];
    const [qdrant, issuer] = [await STAND_INS.qdrant({ tokens }), await tokenEndpoint(tokens)];
    const { connection, collections } = await open('vector-qdrant', {});
    const oauth = credentialsOf('oauth', '', issuer.url);
    await connection.connect(qdrant.url, oauth);
    await collections.listCollections();
    expect(issuer.requests).toHaveLength(1);
    tokens[0] = 'second-token';
    await collections.listCollections();
    expect(issuer.requests).toHaveLength(2);
    const wrong = { tag: 'oauth', val: { ...oauth.val, clientSecret: 'other' } };
    expect(await errorOf(connection.connect(qdrant.url, wrong))).toEqual(naming('unauthorized', 'invalid_client'));
  });
});
