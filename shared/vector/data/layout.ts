import { Failure } from '../../errors/failure.ts';

/** The version of everything that we keep in a store. A change needs a new number, and a reader for the old ones. */
export const LAYOUT = 1;

export function checkLayout(layout: number | undefined): void {
  if (layout === LAYOUT) return;
  throw new Failure('unsupported', `the data was stored with layout ${layout}, and this build reads layout ${LAYOUT}`);
}
