import type { Host } from '../host/port.ts';

const ITEMS_AT_ONCE = 16;

/** A loop that may be long, and so lets the caller's other work run, on a host where there is any. */
export async function forEachBreathing<Item>(
  items: readonly Item[],
  breathe: Host['breathe'],
  work: (item: Item, index: number) => void,
): Promise<void> {
  if (!breathe) return items.forEach(work);
  for (const [index, item] of items.entries()) {
    work(item, index);
    if (index % ITEMS_AT_ONCE === ITEMS_AT_ONCE - 1) await breathe();
  }
}
