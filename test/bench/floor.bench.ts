import { join } from 'node:path';
import { expect, it } from 'vitest';
import { CACHE, ROOT } from '../../scripts/build/catalogue.ts';
import { componentize } from '../../scripts/build/componentize.ts';
import { errorOf } from '../support/components.ts';
import { invokeOnWasmtime } from '../support/wasmtime.ts';
import { BUILT_INS } from './drivers/built-ins.ts';
import { filmsOf } from './support/films.ts';
import { onEachEngine } from './support/race.ts';
import { ENGINES, inTurns, printRow, timed } from './support/report.ts';

// What an engine takes for a call's bare work, which no tuning of ours can go below.

async function timeOn(engine, work) {
  const output = join(CACHE, `bench/floor-${engine}.wasm`);
  const world = ['export floor: interface { time: func(name: string) -> string; }'];
  await componentize({ entry: join(ROOT, 'test/bench/drivers/floor.ts'), host: 'wasi', engine, world, output });
  return Number(JSON.parse((await invokeOnWasmtime(output, `time(${JSON.stringify(work)})`)).result));
}

it.each(Object.keys(BUILT_INS))('%s', async (work) => {
  const [node, ...engines] = await inTurns(
    [timed(BUILT_INS[work]()), ...ENGINES.map((engine) => () => timeOn(engine, work))],
    5,
  );
  printRow(work, node.text, ...engines.map(({ median, text }) => `${text}, ${(median / node.median).toFixed(1)} ×`));
});

it('passing floats in', async () => {
  const records = filmsOf(1000, 1536);
  const refused = (store) => async () => {
    expect((await errorOf(store.vectors.upsertVectors('absent', records))).tag).toBe('not-found');
    return store.timing().ms;
  };
  const times = await inTurns((await onEachEngine('vector-memory', {})).map(refused), 5);
  printRow('Pass 1,000 records of 1,536 floats in', '', ...times.map(({ text }) => text));
});
