import { beforeAll, describe, expect, it } from 'vitest';
import { pgvector } from '../../../components/vector-pgvector/provider.ts';
import { nodeHost } from '../../../shared/host/node/node-host.ts';
import { nodeSql } from '../../../shared/host/node/sql.ts';
import { vectorComponent } from '../../../shared/vector/component.ts';
import { emptyPglite, runSql } from '../../support/vector/pglite.ts';
import { near, noise } from '../../support/vector/values.ts';

let url;
let component;
const statements = [];

beforeAll(async () => {
  url = await emptyPglite();
  function open(...args) {
    const database = nodeSql.open(...args);
    return { ...database, query: (...query) => statements.push(query) && database.query(...query) };
  }
  component = vectorComponent(
    pgvector({ hasTls: false, open }),
    nodeHost({ environment: () => ({ DATABASE_URL: url }) }),
  );
});

/** Filled by SQL, as another client would. */
async function collection(name, dimension, rows) {
  await component.collections.upsertCollection(name, undefined, dimension, 'euclidean', {
    parameters: [
      ['m', '4'],
      ['ef_construction', '8'],
    ],
  });
  await runSql(url, 'SELECT setseed(0)');
  await runSql(
    url,
    `INSERT INTO patchbay_c_${name} (id, vector_dense) SELECT n, ARRAY(SELECT random() + 0 * n FROM generate_series(1, ${dimension})) FROM generate_series(1, ${rows}) n`,
  );
  await runSql(url, `ANALYZE patchbay_c_${name}`);
}

/** The statement is the search's only one. */
async function indexScanOf(name, dimension, limit, params) {
  statements.length = 0;
  await component.search.searchVectors(name, near(noise()(dimension)), limit, ...Array(6), params);
  expect(statements).toHaveLength(1);
  const [[statement, values]] = statements;
  const [
    {
      'QUERY PLAN': [{ Plan }],
    },
  ] = await runSql(url, `EXPLAIN (ANALYZE, BUFFERS, FORMAT JSON) ${statement}`, values);
  const nodes = (node) => [node, ...(node.Plans ?? []).flatMap(nodes)];
  const scans = nodes(Plan).filter((node) => node['Relation Name'] && node['Actual Loops'] > 0);
  expect(scans).toHaveLength(1);
  return scans[0];
}

describe("pgvector's indexes", () => {
  it('serve a top 10 of 20,000 rows, with ef_search applied to one search alone', async () => {
    await collection('many', 3, 20_000);
    const usual = await indexScanOf('many', 3, 10);
    expect(usual['Index Name']).toContain('vector_dense');
    const wide = await indexScanOf('many', 3, 10, [['ef_search', '800']]);
    expect(wide['Shared Hit Blocks']).toBeGreaterThan(3 * usual['Shared Hit Blocks']);
    expect((await indexScanOf('many', 3, 10))['Shared Hit Blocks']).toBeLessThan(wide['Shared Hit Blocks'] / 3);
    expect(await runSql(url, 'SHOW hnsw.ef_search')).toEqual([{ 'hnsw.ef_search': '40' }]);
    expect((await indexScanOf('many', 3, 10, [['exact', 'true']]))['Index Name'] ?? '').not.toContain('vector_dense');
  });

  it('serve 3,072 dimensions through half precision', async () => {
    await collection('wide', 3072, 20);
    // So few rows are quicker to sort.
    await runSql(url, 'SET enable_sort = off');
    expect((await indexScanOf('wide', 3072, 5))['Order By']).toContain('halfvec(3072)');
  });
});
