import { performance } from 'node:perf_hooks';
import { ENGINES as ALL_ENGINES } from '../../../scripts/build/catalogue.ts';

export const ENGINES = process.env.PATCHBAY_ENGINE ? [process.env.PATCHBAY_ENGINE] : ALL_ENGINES;

/** A contender gives its own time. This makes one of any work. */
export const timed = (work) => async () => {
  const start = performance.now();
  await work();
  return performance.now() - start;
};

/** Runs the contenders in turn, round after round, so that they meet the same noise. The first round only warms up. */
export async function inTurns(contenders, rounds) {
  const times = contenders.map(() => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [index, measure] of contenders.entries()) times[index].push(await measure());
  }
  return times.map((samples) => summary(samples.slice(1)));
}

/** The median in milliseconds, and as text with the middle half of the samples. */
export function summary(samples) {
  const sorted = samples.toSorted((a, b) => a - b);
  const [low, median, high] = [0.25, 0.5, 0.75].map((share) => sorted[Math.round(share * (sorted.length - 1))]);
  const shown = (ms) => ms.toFixed(median < 100 ? 1 : 0);
  return { median, text: `${shown(median)} ms (${shown(low)}–${shown(high)})` };
}

/** Prints one row of a Markdown table. A benchmark reports a miss; it never fails on one. */
export function printRow(...cells) {
  process.stdout.write(`| ${cells.join(' | ')} |\n`);
}

export const verdict = (met) => (met ? 'met' : '**missed**');

export function report({ work, measured, target, met }) {
  printRow(work, measured, target, verdict(met));
}

/** One row for a peer and each engine's build. The target holds if either of its bounds does. */
export function reportAgainst(work, [peer, ...builds], { times, addedMs }) {
  const cells = builds.map(({ median, text }) => {
    const [ratio, added] = [median / peer.median, median - peer.median];
    const figures = [times && `${ratio.toFixed(2)} ×`, addedMs && `${added.toFixed(1)} ms added`].filter(Boolean);
    return `${text}, ${figures.join(', ')}: ${verdict(ratio <= times || added <= addedMs)}`;
  });
  const target = [times && `${times} ×`, addedMs && `${addedMs} ms added`].filter(Boolean).join(', or ');
  printRow(work, target, peer.text, ...cells);
}
