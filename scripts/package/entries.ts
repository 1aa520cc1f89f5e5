import { CAPABILITIES, componentNames } from '../build/catalogue.ts';

/** Each subpath that both packages offer, with its source. Its code is lib/sdk/NAME.js. */
export function libraryEntries(): Record<string, string> {
  return Object.fromEntries([
    ['index', 'sdk/index.ts'],
    ...CAPABILITIES.map((name) => [name, `sdk/guest/${name}.ts`]),
    ...componentNames().map((name) => [name, `sdk/providers/${name}.ts`]),
    ...['ai-sdk', 'langchain'].map((name) => [name, `sdk/adapters/${name}.ts`]),
  ]);
}

/** The `exports` of package.json. */
export function exportMap(): Record<string, unknown> {
  const entries = Object.entries(libraryEntries()).map(([name, source]) => [
    name === 'index' ? '.' : `./${name}`,
    { types: `./lib/types/${source.replace(/\.ts$/, '.d.ts')}`, default: `./lib/sdk/${name}.js` },
  ]);
  return { ...Object.fromEntries(entries), './package.json': './package.json' };
}
