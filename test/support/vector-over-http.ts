import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { ROOT } from '../../scripts/build/catalogue.ts';
import { jco } from '../../scripts/build/jco.ts';
import { writeTree } from '../../scripts/build/wit.ts';
import { fromJson, toJson } from '../../shared/durability/values.ts';
import { remoteExports } from './handles.ts';

/** Writes `app.wasm` into the folder. Its world is the HTTP example's, with other imports. */
export async function buildVectorApp(folder) {
  const read = (path) => readFileSync(join(ROOT, path), 'utf8');
  const imports = ['collections', 'connection', 'namespaces', 'search', 'vectors'].map(
    (name) => `import golem:vector/${name}@1.0.0;`,
  );
  const world = read('examples/http-app/wit/world.wit').replace(/(import golem:.*\s*)+/, imports.join('\n'));
  writeTree(join(folder, 'wit'), { 'world.wit': world, 'deps/vector.wit': read('wit/vector/vector.wit') });
  const entryPoints = [join(ROOT, 'test/probe/vector-over-http.ts')];
  await build({ entryPoints, bundle: true, format: 'esm', external: ['golem:*'], outfile: join(folder, 'app.js') });
  await jco(['componentize', 'app.js', '--wit', 'wit', '--out', 'app.wasm'], folder);
}

/** The store behind that app, shaped like a component's exports. */
export function storeAt(port) {
  return remoteExports(async (call) => {
    const reply = await fetch(`http://127.0.0.1:${port}/`, { method: 'POST', body: JSON.stringify(toJson(call)) });
    if (!reply.ok) throw new Error(`the host answered ${reply.status}: ${await reply.text()}`);
    return fromJson(await reply.json());
  })({});
}
