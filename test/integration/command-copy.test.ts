import { describe, expect, it } from 'vitest';
import { dense, toMetadata } from '../../sdk/vector/helpers.ts';
import * as qdrant from '../scenarios/vector-qdrant.ts';
import { patchbay } from '../support/command.ts';
import { fromSources } from '../support/components.ts';
import { faultProxy } from '../support/fault-proxy.ts';
import { startPostgres } from '../support/postgres.ts';
import { temporaryFolder } from '../support/tools.ts';

const record = (index) => ({ id: `film ${index}`, vector: dense([index, 1]), metadata: toMetadata({ index }) });

describe('patchbay vector copy', () => {
  it('moves a collection with its namespaces, resumes after a failure, and checks the counts', async () => {
    const [proxy, postgres] = [await faultProxy((await qdrant.start()).env), await startPostgres()];
    const env = { ...proxy.env, DATABASE_URL: postgres.url, VECTOR_PROVIDER_MAX_RETRIES: '0' };
    const [source, target] = [await fromSources('vector-qdrant', env), await fromSources('vector-pgvector', env)];
    await source.collections.upsertCollection('films', 'Films', 2, 'euclidean');
    await source.vectors.upsertVectors(
      'films',
      Array.from({ length: 1200 }, (_, index) => record(index)),
    );
    await source.namespaces.upsertNamespace('films', 'eu', toMetadata({ plan: 'free' }));
    await source.vectors.upsertVectors('films', [record(7)], 'eu');
    const cwd = temporaryFolder().path;
    const copy = () =>
      patchbay(['vector', 'copy', 'films', '--from', 'qdrant', '--to', 'pgvector', '--json'], { cwd, env });

    const isLaterPage = ({ path, json }) => path.endsWith('/scroll') && json().offset && json().with_vector;
    proxy.fault = (request, response, passOn) => (isLaterPage(request) ? void response.destroy() : passOn());
    expect((await copy()).code).toBe(5);
    expect(await target.vectors.countVectors('films')).toBe(500n);

    proxy.fault = undefined;
    const resumed = await copy();
    expect(resumed.stderr).toBe('Resuming after 500 of 1201 records.\n');
    expect(JSON.parse(resumed.stdout)).toEqual([
      { namespace: '', source: 1200, target: 1200 },
      { namespace: 'eu', source: 1, target: 1 },
    ]);
    expect(await target.collections.getCollection('films')).toMatchObject({
      description: 'Films',
      metric: 'euclidean',
    });
    expect((await target.namespaces.getNamespace('films', 'eu')).metadata).toEqual(toMetadata({ plan: 'free' }));
    expect(await target.vectors.getVector('films', 'film 7', 'eu')).toEqual(record(7));

    await target.vectors.upsertVectors('films', [record(8)], 'eu');
    expect(await copy()).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('1 records at the source and 2 at the target'),
    });
  });
});
