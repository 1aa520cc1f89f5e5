import { Failure } from '../errors/failure.ts';

export interface Page<Item> {
  readonly items: readonly Item[];
  readonly next: string | null | undefined;
}

const MOST_PAGES = 10_000;

/** Follows page tokens to the end, and refuses to go round in circles. */
export async function allPages<Item>(
  vendor: string,
  fetchPage: (token: string | undefined) => Promise<Page<Item>>,
): Promise<Item[]> {
  const pages: (readonly Item[])[] = [];
  const seen = new Set<string>();
  for (let token: string | undefined; ; ) {
    const { items, next }: Page<Item> = await fetchPage(token);
    pages.push(items);
    if (!next) return pages.flat();
    if (seen.has(next)) throw new Failure('bad-reply', `${vendor} sent the same page token twice`);
    if (seen.size >= MOST_PAGES) throw new Failure('bad-reply', `${vendor} sent more than ${MOST_PAGES} pages`);
    seen.add(next);
    token = next;
  }
}
