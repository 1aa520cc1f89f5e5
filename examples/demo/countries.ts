import { createRequire } from 'node:module';
import type { Country } from 'world-countries';
import { dense, fromMetadata, load, toFilter, toMetadata } from '../../sdk/load/index.ts';
import { startService } from './service.ts';

// The data is the package world-countries, by Mohammed Le Doze and contributors, under the Open Database License.
const countries: readonly Country[] = createRequire(import.meta.url)('world-countries');

const ROME = [41.9, 12.5] as const;
const EARTH_RADIUS_KM = 6371;

/** A place's direction from the centre of the Earth, so that cosine similarity is nearness on the globe. */
function direction([latitude, longitude]: readonly [number, number]): number[] {
  const [north, east] = [(latitude * Math.PI) / 180, (longitude * Math.PI) / 180];
  return [Math.cos(north) * Math.cos(east), Math.cos(north) * Math.sin(east), Math.sin(north)];
}

export async function searchCountries(): Promise<void> {
  const postgres = await startService(import.meta.url, 'postgres-service');
  try {
    const { collections, vectors, search } = await load('vector-pgvector', { env: { DATABASE_URL: postgres.url } });
    collections.upsertCollection('countries', undefined, 3, 'cosine');
    const records = countries.map(({ name, latlng, region, landlocked, area, languages }) => ({
      id: name.common,
      vector: dense(direction(latlng)),
      metadata: toMetadata({ region, landlocked, area, languages: Object.values(languages) }),
    }));
    const { successCount } = vectors.upsertVectors('countries', records);
    console.log(`Stored ${successCount} countries in embedded PostgreSQL with pgvector.`);

    const filter = toFilter({
      area: { $gt: 30_000 },
      $or: [{ languages: 'French' }, { landlocked: true, $not: { region: 'Europe' } }],
    });
    const query = { tag: 'vector', val: dense(direction(ROME)) } as const;
    const hits = search.searchVectors('countries', query, 6, filter);
    console.log('Nearest to Rome, over 30,000 km², and either French-speaking or landlocked outside Europe:');
    for (const { id, score, metadata } of hits) {
      const kilometres = String(Math.round(Math.acos(score) * EARTH_RADIUS_KM));
      console.log(`  ${id.padEnd(12)} ${kilometres.padStart(5)} km  ${JSON.stringify(fromMetadata(metadata))}`);
    }
  } finally {
    await postgres.close();
  }
}
