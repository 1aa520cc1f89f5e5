import type { Definition, NearestRequest, Selection, Wanted } from '../../shared/vector/provider.ts';
import { flagParameter, wholeParameter } from '../../shared/vector/stores/parameters.ts';
import { whereOf } from './filter.ts';
import { fitsIndex, MAX_NON_ZEROS, selectList, vectorParam } from './rows.ts';
import { type Bindings, columnOf, indexedAs, OPERATORS, tableOf, typeOf } from './sql-text.ts';

const MOST_EF = 1000;

/** One statement, whose rows start with the distance. */
export function searchStatement(
  { name, shape, details }: Definition,
  selection: Selection,
  { slot, part, limit, parameters }: NearestRequest,
  wanted: Wanted,
  bind: Bindings,
): string {
  const [operator] = OPERATORS[slot.metric];
  const query = bind.vector(slot, vectorParam(slot, part, bind.takesBinary));
  // Adding 0 hides the distance from the index.
  const distance = `(${columnOf(slot)} ${operator} (SELECT ${query})) + 0`;
  const select = `SELECT *, ${distance} AS distance FROM ${tableOf(name)} WHERE ${whereOf(selection, bind)}`;
  const exact = `${select} ORDER BY distance, id LIMIT ${limit}`;
  const output = `SELECT distance::text, ${selectList(shape, wanted)}`;
  const ef = wholeParameter(parameters, 'ef-search', 1, MOST_EF) ?? Math.min(MOST_EF, Math.max(100, limit));
  const probes = wholeParameter(parameters, 'probes', 1, 32_768) ?? 10;
  const indexed = details.index === 'flat' || !fitsIndex(slot, part) ? undefined : indexedAs(slot);
  const tooWide = 'indices' in part && part.indices.length > MAX_NON_ZEROS;
  if (flagParameter(parameters, 'exact') || !indexed || tooWide) return `${output} FROM (${exact}) AS hits`;

  const settings =
    details.index === 'hnsw'
      ? { 'hnsw.ef_search': ef, 'hnsw.iterative_scan': 'relaxed_order' }
      : { 'ivfflat.probes': probes, 'ivfflat.iterative_scan': 'relaxed_order' };
  const tuning = Object.entries(settings).map(([setting, value]) => `set_config('${setting}', '${value}', true)`);
  const cast = indexed === slot ? '' : `::${typeOf(indexed)}`;
  // The index needs the query vector before it starts, so settings made while that is worked out apply to this
  // statement and no other. An index scan can still come up short, and then the exact scan runs in its place.
  const tuned = `(SELECT ${query}${cast} WHERE ${tuning.join(' || ')} IS NOT NULL)`;
  return `WITH near AS MATERIALIZED (${select} ORDER BY ${columnOf(slot)}${cast} ${operator} ${tuned} LIMIT ${limit})
    ${output} FROM near WHERE (SELECT count(*) FROM near) = ${limit}
    UNION ALL ${output} FROM (${exact}) AS hits WHERE (SELECT count(*) FROM near) < ${limit}`;
}
