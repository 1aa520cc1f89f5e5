import { expect, it } from 'vitest';
import { fromMetadata, toFilter } from '../../sdk/vector/helpers.ts';
import { idsOf, near } from '../support/vector/values.ts';
import { createFilms, filmsOf, STORES, startStore } from './support/films.ts';
import { instantServer } from './support/instant-server.ts';
import { onEachEngine, race } from './support/race.ts';
import { reportAgainst } from './support/report.ts';
import { VECTOR_PEERS } from './support/vector-peers.ts';

const ROUNDS = Number(process.env.PATCHBAY_BENCH_ROUNDS ?? 9);

it.each(STORES)('vector-%s', async (store) => {
  const started = await startStore(store);
  const server = store === 'pgvector' ? started : await instantServer(started);
  const builds = await onEachEngine(`vector-${store}`, server.env);
  await createFilms(builds[0], store, 1536);
  await server.remember?.();
  const peer = await VECTOR_PEERS[store](server);
  const records = filmsOf(1000, 1536);
  const ids = idsOf(records);
  const rows = records.map(({ id, vector, metadata }) => ({
    id,
    values: [...vector.val],
    about: fromMetadata(metadata),
  }));

  const upsert = await race(builds, {
    peer: () => peer.upsert(rows),
    call: ({ vectors }) => vectors.upsertVectors('films', records),
    check: (result) => expect(result.successCount).toBe(1000),
    rounds: ROUNDS,
  });
  reportAgainst(`Upsert 1,000 × 1,536, ${store}`, upsert, { times: store === 'pgvector' ? 1 : 1.5 });

  const search = await race(builds, {
    peer: () => peer.search(rows[0].values),
    call: ({ search }) => search.searchVectors('films', near(rows[0].values), 10, toFilter({ year: { $gte: 2022 } })),
    check: (hits) => expect(hits).toHaveLength(10),
    rounds: 20 * ROUNDS,
  });
  reportAgainst(`Top 10 with a filter, ${store}`, search, { addedMs: 3 });

  const fetch = await race(builds, {
    peer: () => peer.fetch(ids),
    call: ({ vectors }) => vectors.getVectors('films', ids),
    check: (found) => expect(found.map(({ vector }) => vector.val.$f32)).toEqual(ids.map(() => 4 * 1536)),
    rounds: ROUNDS,
  });
  reportAgainst(`Fetch 1,000 with vectors, ${store}`, fetch, { times: 2 });
});
