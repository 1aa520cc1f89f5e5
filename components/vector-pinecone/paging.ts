import { compareText } from '../../shared/vector/data/order.ts';
import type { Shape } from '../../shared/vector/data/shape.ts';
import type { Page, Wanted } from '../../shared/vector/provider.ts';
import { badCursor } from '../../shared/vector/query/records.ts';
import type { Namespace } from './namespace.ts';
import { decodeRecord, type StoredRecord } from './records.ts';

const MOST_SELECTED = 500;

/**
 * Only the list of ids has a promised order, so a position is a list token, a space, and the first id not yet given.
 * A filter that selects few records is answered in one request instead.
 */
export async function readPage(
  space: Namespace,
  shape: Shape,
  filter: object | true,
  from = ' ',
  wanted: Wanted,
): Promise<Page> {
  const gap = from.indexOf(' ');
  if (gap < 0) throw badCursor();
  const [token, first] = [from.slice(0, gap), from.slice(gap + 1)];
  const isAhead = (id: string): boolean => compareText(id, first) >= 0;
  const toRows = (records: readonly StoredRecord[]): Page['rows'] =>
    records
      .filter(({ id }) => isAhead(id))
      .sort((a, b) => compareText(a.id, b.id))
      .map((stored) => ({ ...decodeRecord(shape, stored, wanted.vectors), position: `${token} ${stored.id}` }));

  const selected = filter !== true && token === '' ? await space.select(filter, MOST_SELECTED) : undefined;
  if (selected) return { rows: toRows(selected), next: undefined };
  const { ids, next } = await space.list(token || undefined);
  return { rows: toRows(await space.fetch(ids.filter(isAhead))), next: next && `${next} ${first}` };
}
