import { it } from 'vitest';
import { fromBuild } from '../support/components.ts';
import { range } from '../support/vector/values.ts';
import { createFilms, filmsOf, STORES, startStore } from './support/films.ts';
import { report } from './support/report.ts';

// Under jco, where the size of the built component's memory can be read.

const MEGABYTE = 2 ** 20;

async function start(store, dimension) {
  const server = await startStore(store);
  const component = await fromBuild(`vector-${store}`, server.env);
  await createFilms(component, store, dimension);
  return { server, vectors: component.vectors, memoryBytes: component.memoryBytes };
}

it.each(STORES)('memory of vector-%s in a large upsert', async (store) => {
  const { vectors, memoryBytes } = await start(store, 768);
  const { successCount } = await vectors.upsertVectors('films', filmsOf(20_000, 768));
  const used = Math.round((await memoryBytes()) / MEGABYTE);
  report({
    work: `${store}: upsert 20,000 × 768 in one call`,
    measured: `${used} MB`,
    target: '512 MB',
    met: used <= 512 && successCount === 20_000,
  });
});

it('memory of paging', async () => {
  const { server, vectors } = await start('pgvector', 32);
  for (const at of range(10)) await vectors.upsertVectors('films', filmsOf(10_000, 32, at * 10_000));
  const reader = await fromBuild('vector-pgvector', server.env);
  const sizes = [];
  for (let cursor; sizes.length === 0 || cursor; ) {
    cursor = (await reader.vectors.listVectors('films', undefined, undefined, 1000, cursor)).nextCursor;
    sizes.push(Math.round((await reader.memoryBytes()) / MEGABYTE));
  }
  const [half, all] = [sizes[49], sizes.at(-1)];
  report({
    work: 'pgvector: page through 100,000 × 32',
    measured: `${half} MB after 50 pages, ${all} MB after ${sizes.length}`,
    target: 'level',
    met: all <= 1.25 * half,
  });
});
