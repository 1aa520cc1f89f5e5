import { join } from 'node:path';
import { ROOT } from '../../../scripts/build/catalogue.ts';
import { closedAfterTest } from '../cleanup.ts';
import { sttExports } from './stt.ts';
import { ttsExports } from './tts.ts';
import { vectorExports } from './vector.ts';

/** One of the package's subpaths, as it is installed. */
export const subpath = (name) => import(/* @vite-ignore */ join(ROOT, 'lib/sdk', `${name}.js`));

/** A client that is closed after the test, with its log in `lines`. */
export async function clientOf(name, env, options) {
  const { createTts, createStt, createVectorStore } = await subpath(name);
  const lines = [];
  const client = (createTts ?? createStt ?? createVectorStore)({ env, log: (line) => lines.push(line), ...options });
  return closedAfterTest(Object.assign(client, { lines }));
}

/** The conformance suites expect a WIT error, which the library keeps as the cause of its own. */
function throwingWitErrors(functions) {
  const wrap =
    (call) =>
    async (...args) => {
      try {
        const result = await call(...args);
        return result?.isResource ? { ...result, ...throwingWitErrors(result) } : result;
      } catch (thrown) {
        if (thrown.name !== 'PatchbayError') throw thrown;
        throw thrown.cause?.tag ? thrown.cause : { tag: thrown.code, val: thrown.message };
      }
    };
  return Object.fromEntries(
    Object.entries(functions).flatMap(([name, call]) => (typeof call === 'function' ? [[name, wrap(call)]] : [])),
  );
}

/** A component's exports, made of nothing but the library's public functions. So the suites can run through it. */
export async function fromLibrary(name, env) {
  const client = await clientOf(name, env);
  const interfaces = { tts: ttsExports, stt: sttExports, vector: vectorExports }[name.split('-')[0]](client);
  function describe() {
    const { limits, ...rest } = client.describe();
    return { ...rest, limits: limits.map((limit) => ({ ...limit, value: BigInt(limit.value) })) };
  }
  return {
    ...Object.fromEntries(Object.entries(interfaces).map(([key, functions]) => [key, throwingWitErrors(functions)])),
    provider: { describe },
    stderr: async () => client.lines.join('\n'),
    close: client.close,
  };
}
