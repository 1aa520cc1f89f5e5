import { type Live, perInstance } from '../runtime/live.ts';

const MOST_REMEMBERED = 100;
const given = perInstance(() => new Set<string>());

/** Says each thing once, since a stream would repeat it for every utterance. */
export function warn(live: Live, message: string): void {
  const said = given(live);
  if (said.has(message)) return;
  if (said.size >= MOST_REMEMBERED) said.clear();
  said.add(message);
  live.log.warn(message);
}
