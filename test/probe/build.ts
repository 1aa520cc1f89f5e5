import { join } from 'node:path';
import { CACHE, ROOT } from '../../scripts/build/catalogue.ts';
import { componentize } from '../../scripts/build/componentize.ts';
import { testedEngine } from '../support/components.ts';

// The integer is in a list, as in golem:vector: the bindings lose the sign of an s64 that is a bare parameter.
const PROBE = `export probe: interface {
  variant vector { dense(list<f32>) }
  globals: func() -> result<string, string>;
  get-all: func(paths: list<string>) -> result<list<string>, string>;
  get-each: func(paths: list<string>) -> result<list<string>, string>;
  create: func() -> result<string, string>;
  upload: func(size: u32) -> result<u32, string>;
  file: func(path: string) -> result<string, string>;
  echo: func(bytes: list<u8>, floats: vector, big: list<option<s64>>) -> result<tuple<list<u8>, vector, list<option<s64>>>, string>;
  record counted { count: u32, weight: f64, more: option<list<u32>> }
  count-up: func(count: u32, inner: list<counted>) -> result<tuple<u32, list<counted>>, u32>;
  allocate: func(count: u32) -> u32;
  read-clock-outside: func() -> result<u64, string>;
  read-clock-once-outside: func() -> result<_, string>;
}`;

export async function builtProbe(host) {
  const output = join(CACHE, 'probe', `${host}-${testedEngine}.wasm`);
  await componentize({ entry: join(ROOT, 'test/probe/probe.ts'), host, engine: testedEngine, world: [PROBE], output });
  return output;
}
