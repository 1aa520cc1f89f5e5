import type { Scope } from '../catalogue.ts';
import { distanceBetween } from '../data/distance.ts';
import { compareText } from '../data/order.ts';
import { matches } from '../filter/matches.ts';
import type { Hit, Parameters, Probe, Row, Wanted } from '../provider.ts';
import { scan, tooLong } from './scan.ts';

export interface Goal {
  readonly limit: number;
  readonly wanted: Wanted;
  readonly parameters?: Parameters;
  readonly excluded?: ReadonlySet<string>;
  readonly minDistance?: number | undefined;
  readonly maxDistance?: number | undefined;
  /** Added to a record's distance. It is never negative, so an index still finds the best records first. */
  readonly penalty?: ((row: Row) => number) | undefined;
  /** Takes what is needed from hits in order, and says if that is all. By default, the first `limit`. */
  readonly pick?: (hits: readonly Hit[]) => { readonly picked: Hit[]; readonly full: boolean };
}

export function byDistance(a: Hit, b: Hit): number {
  return Math.fround(a.distance) - Math.fround(b.distance) || compareText(a.id, b.id);
}

/** Bounds are inclusive, and stores differ in the last bits of their 32-bit arithmetic. */
function slack(bound: number): number {
  return Number.isFinite(bound) ? 1e-6 * Math.max(1, Math.abs(bound)) : 0;
}

export function atMost(value: number, bound = Number.POSITIVE_INFINITY): boolean {
  return value <= bound + slack(bound);
}

const GROWTH = 4;
const FEWEST_WHEN_WIDE = 32;

function wider(size: number): number {
  return Math.max(GROWTH * size, FEWEST_WHEN_WIDE);
}

function needsSpareHits({ table, filter }: Scope, exact = table.isExact(filter)): boolean {
  return !exact && !table.isClose?.(filter);
}

/** Where many hits may be read to keep a few, or one reply cannot hold them all, their vectors are fetched afterwards. */
export async function nearest(scope: Scope, probe: Probe, goal: Goal): Promise<Hit[]> {
  const { table, namespace } = scope;
  const isDirect = (): boolean => !needsSpareHits(scope) && !goal.pick && goal.limit < table.maxHits(goal.wanted) / 2;
  if (!goal.wanted.vectors || goal.penalty || isDirect()) return widen(scope, probe, goal);
  const hits = await widen(scope, probe, { ...goal, wanted: { ...goal.wanted, vectors: false } });
  const rows = await table.fetch(
    namespace,
    hits.map(({ id }) => id),
    { vectors: true, metadata: false },
  );
  const parts = new Map(rows.map((row) => [row.id, row.parts]));
  // One may have been deleted in between.
  return hits.filter(({ id }) => parts.has(id)).map((hit) => ({ ...hit, parts: parts.get(hit.id) ?? [] }));
}

/** Asks the index for more and more until the goal is met, and scans where an index cannot meet it. */
async function widen(scope: Scope, probe: Probe, goal: Goal): Promise<Hit[]> {
  const { table, filter, shape, environment } = scope;
  const {
    limit,
    excluded,
    penalty,
    minDistance = Number.NEGATIVE_INFINITY,
    maxDistance,
    parameters = new Map(),
  } = goal;
  const { pick = (hits) => ({ picked: hits.slice(0, limit), full: hits.length >= limit }) } = goal;
  if (limit === 0) return [];
  const exact = table.isExact(filter);
  const wanted = { vectors: goal.wanted.vectors || penalty !== undefined, metadata: goal.wanted.metadata || !exact };
  const ranked = (hits: readonly Hit[]): Hit[] =>
    hits
      .filter(({ id, distance }) => Number.isFinite(distance) && !excluded?.has(id))
      .map((hit) => (penalty ? { ...hit, distance: hit.distance + penalty(hit) } : hit))
      .filter(({ distance }) => atMost(distance, maxDistance) && atMost(-distance, -minDistance));

  const needed = limit + (excluded?.size ?? 0);
  const most = Math.min(table.maxHits(wanted), Math.max(needed, environment.maxScan));
  const first = penalty || needsSpareHits(scope, exact) ? wider(needed) : needed;
  for (let size = Math.min(first, most); needed <= most; size = Math.min(wider(size), most)) {
    const found = await table.nearest(scope, { ...probe, limit: size, parameters }, wanted);
    const reach = found.reduce((far, { distance }) => Math.max(far, distance), Number.NEGATIVE_INFINITY);
    const kept = exact ? found : found.filter(({ metadata }) => matches(filter, metadata));
    const { picked, full } = pick(ranked(kept).sort(byDistance));
    const last = picked.at(-1)?.distance ?? reach;
    // An inverted index leaves out the records that share no dimension with the query, which are at distance 0.
    const blind = probe.slot.kind === 'sparse' && probe.slot.metric === 'dot-product';
    const settled = (full && last <= reach) || !atMost(reach, maxDistance) || found.length < size;
    if (settled && (!blind || (full && last < 0) || !atMost(0, maxDistance))) return picked;
    if (settled || size === most) break;
  }
  if (most >= environment.maxScan && needed <= most && probe.slot.kind !== 'sparse') throw tooLong(scope, 'the search');

  const at = shape.slots.indexOf(probe.slot);
  let best: Hit[] = [];
  for await (const rows of scan(scope, { purpose: 'the search', wanted: { ...wanted, vectors: true } })) {
    const hits = rows.map((row) => ({
      ...row,
      distance: distanceBetween(probe.slot.metric, probe.part, row.parts[at]),
    }));
    const lean = ranked(hits).map((hit) => (goal.wanted.vectors ? hit : { ...hit, parts: [] }));
    best = pick([...best, ...lean].sort(byDistance)).picked;
  }
  return best;
}
