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
import { buildComponent } from '../../scripts/build/build.ts';
import { toTarget, wasmPath } from '../../scripts/build/catalogue.ts';
import { wrapFunctions } from '../../shared/host/wrap-functions.ts';
import { translateError } from './component-error.ts';
import type { Sandbox } from './sandbox.ts';
import { compile } from './transpiled.ts';
import { wasiImports } from './wasi-imports.ts';

export interface Component {
  readonly provider: typeof Info;
}

export interface Tts extends Component {
  readonly voices: typeof Voices;
  readonly synthesis: typeof Synthesis;
  readonly streaming: typeof Streaming;
  readonly advanced: typeof Advanced;
}

export interface Stt extends Component {
  readonly vocabularies: typeof Vocabularies;
  readonly languages: typeof SttLanguages;
  readonly transcription: typeof Transcription;
}

export interface VectorStore extends Component {
  readonly collections: typeof Collections;
  readonly vectors: typeof Vectors;
  readonly search: typeof Search;
  readonly searchExtended: typeof SearchExtended;
  readonly analytics: typeof Analytics;
  readonly namespaces: typeof Namespaces;
  readonly connection: typeof Connection;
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
  await buildComponent(target, onBuild);
  return wasmPath(target);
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
  const instantiate = await compile<Component>(await componentPath(name, { onBuild: options.onBuild }));
  const exports = await instantiate(wasiImports({ ...options, env: options.env ?? process.env }));
  wrapFunctions(Object.values(exports), (call, args) => {
    try {
      return call(args);
    } catch (thrown) {
      throw translateError(thrown);
    }
  });
  return exports;
}
