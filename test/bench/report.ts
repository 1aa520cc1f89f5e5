import { performance } from 'node:perf_hooks';

/** Runs the contenders in turn, round after round, so that they meet the same noise. Times are in milliseconds. */
export async function interleaved(contenders, rounds = 7) {
  const times = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = -1; round < rounds; round++) {
    for (const [name, run] of Object.entries(contenders)) {
      const start = performance.now();
      await run();
      if (round >= 0) times[name].push(performance.now() - start);
    }
  }
  return Object.fromEntries(Object.entries(times).map(([name, samples]) => [name, summary(samples)]));
}

export function summary(samples) {
  const sorted = samples.toSorted((a, b) => a - b);
  const median = sorted[Math.floor(sorted.length / 2)];
  return { median, text: `${median.toFixed(1)} ms (${sorted[0].toFixed(1)}–${sorted.at(-1).toFixed(1)})` };
}

/** Prints one row of a Markdown table. A benchmark reports a miss; it never fails on one. */
export function report({ work, measured, target, met }) {
  process.stdout.write(`| ${work} | ${measured} | ${target} | ${met ? 'met' : '**missed**'} |\n`);
}
