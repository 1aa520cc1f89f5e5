import { onWasmtime } from './on-wasmtime.ts';
import { ENGINES, inTurns, timed } from './report.ts';

/** The component on Wasmtime, once for each engine. */
export async function onEachEngine(name, env) {
  const builds = [];
  for (const engine of ENGINES) builds.push(await onWasmtime(name, engine, env));
  return builds;
}

/** Times the peer's work and each build's call in turns. `check` sees every result, so a fast failure cannot count. */
export async function race(builds, { peer, call, check, rounds }) {
  for (const build of builds) await call(build);
  const repeats = builds.map((build) => async () => {
    const { ms, result } = await build.again();
    check(result);
    return ms;
  });
  return inTurns([timed(peer), ...repeats], rounds);
}
