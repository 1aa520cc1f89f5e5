import type * as SttLanguages from 'golem:stt/languages@1.0.0';
import type * as Transcription from 'golem:stt/transcription@1.0.0';
import type * as Vocabularies from 'golem:stt/vocabularies@1.0.0';
import type * as Advanced from 'golem:tts/advanced@1.0.0';
import type * as Streaming from 'golem:tts/streaming@1.0.0';
import type * as Synthesis from 'golem:tts/synthesis@1.0.0';
import type * as Voices from 'golem:tts/voices@1.0.0';
import type * as Analytics from 'golem:vector/analytics@1.0.0';
import type * as Collections from 'golem:vector/collections@1.0.0';
import type * as Connection from 'golem:vector/connection@1.0.0';
import type * as Namespaces from 'golem:vector/namespaces@1.0.0';
import type * as Search from 'golem:vector/search@1.0.0';
import type * as SearchExtended from 'golem:vector/search-extended@1.0.0';
import type * as Vectors from 'golem:vector/vectors@1.0.0';
import type * as Info from 'patchbay:info/provider@1.0.0';
import { capabilityOf, toTarget } from '../../scripts/build/catalogue.ts';
import { exportedWit, providerExports } from '../../scripts/build/wit.ts';
import { readWit } from '../../scripts/build/wit-types.ts';
import { wrapFunctions } from '../../shared/host/wrap-functions.ts';
import { checkArguments } from './check-arguments.ts';
import { translateError } from './component-error.ts';
import type { Sandbox } from './sandbox.ts';

/** Options at the end of a call may be left out. */
type Loaded<Interface> = {
  [Name in keyof Interface]: Interface[Name] extends (...args: infer Args) => infer Result
    ? (...args: Shortened<Args>) => Result
    : Interface[Name];
};

type Shortened<Args extends unknown[]> = Args extends [...infer Head, infer Last]
  ? undefined extends Last
    ? Args | Shortened<Head>
    : Args
  : Args;

export interface Component {
  readonly provider: typeof Info;
}

export interface Tts extends Component {
  readonly voices: Loaded<typeof Voices>;
  readonly synthesis: Loaded<typeof Synthesis>;
  readonly streaming: Loaded<typeof Streaming>;
  readonly advanced: Loaded<typeof Advanced>;
}

export interface Stt extends Component {
  readonly vocabularies: Loaded<typeof Vocabularies>;
  readonly languages: Loaded<typeof SttLanguages>;
  readonly transcription: Loaded<typeof Transcription>;
}

export interface VectorStore extends Component {
  readonly collections: Loaded<typeof Collections>;
  readonly vectors: Loaded<typeof Vectors>;
  readonly search: Loaded<typeof Search>;
  readonly searchExtended: Loaded<typeof SearchExtended>;
  readonly analytics: Loaded<typeof Analytics>;
  readonly namespaces: Loaded<typeof Namespaces>;
  readonly connection: Loaded<typeof Connection>;
}

export interface BuildOptions {
  /** Where the file will run; any WASI 0.2 host by default. */
  readonly host?: string | undefined;
  /** `quickjs` gives a much smaller file. */
  readonly engine?: string | undefined;
  /** Called if the component has to be built first, which takes about half a minute. */
  readonly onBuild?: (() => void) | undefined;
}

export type LoadOptions = Sandbox & Omit<BuildOptions, 'host' | 'engine'>;

/** The path of a `.wasm` file, which is built first if it is missing or out of date. */
export async function componentPath(name: string, { host, engine, onBuild }: BuildOptions = {}): Promise<string> {
  const target = toTarget(name, host, engine);
  // The toolchain is loaded at first use, so that importing the package stays quick and changes nothing.
  const { findOrBuild } = await import('../../scripts/build/build.ts');
  return findOrBuild(target, onBuild);
}

/**
 * Makes a fresh instance of a built component. Its functions block until they are done, and throw `ComponentError`.
 * Settings come from `process.env` unless `env` is given.
 */
export function load(name: `tts-${string}`, options?: LoadOptions): Promise<Tts>;
export function load(name: `stt-${string}`, options?: LoadOptions): Promise<Stt>;
export function load(name: `vector-${string}`, options?: LoadOptions): Promise<VectorStore>;
export function load(name: string, options?: LoadOptions): Promise<Component>;
export async function load(name: string, options: LoadOptions = {}): Promise<Component> {
  const path = await componentPath(name, { onBuild: options.onBuild });
  const [{ compile }, { wasiImports }] = await Promise.all([import('./transpiled.ts'), import('./wasi-imports.ts')]);
  const instantiate = await compile<Component>(path);
  const exports = await instantiate(wasiImports({ ...options, env: options.env ?? process.env }));
  const interfaces = readWit(exportedWit(providerExports(capabilityOf(name) ?? name)));
  for (const [key, functions] of Object.entries(exports)) {
    // Each interface is also exported under its full name.
    const declared = interfaces[key];
    if (!declared) continue;
    wrapFunctions([functions], (call, args, member) => {
      if (declared[member]) checkArguments(declared[member], args);
      try {
        return call(args);
      } catch (thrown) {
        throw translateError(thrown);
      }
    });
  }
  return exports;
}
