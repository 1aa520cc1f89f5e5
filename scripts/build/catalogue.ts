import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The package's folder. In lib/, this code lies as deep as it does here. */
export const ROOT: string = fileURLToPath(new URL('../..', import.meta.url));
export const CACHE: string = join(ROOT, '.cache');

export const HOSTS = ['wasi', 'golem-1.2', 'golem-1.3', 'golem-1.5', 'spin', 'wasmcloud'] as const;
export type HostName = (typeof HOSTS)[number];

export const ENGINES = ['starlingmonkey', 'quickjs'] as const;
export type Engine = (typeof ENGINES)[number];

export const CAPABILITIES = ['tts', 'stt', 'vector'] as const;

/** One `.wasm` file. */
export interface Target {
  readonly name: string;
  readonly host: HostName;
  readonly engine: Engine;
}

export function componentNames(): string[] {
  return readdirSync(join(ROOT, 'components')).filter((name) => capabilityOf(name) !== undefined);
}

export function capabilityOf(name: string): string | undefined {
  return CAPABILITIES.find((capability) => name.startsWith(`${capability}-`));
}

/** Only pgvector gains by a build of its own for Spin and wasmCloud; the others run there as they are. */
export function hostsOf(name: string): HostName[] {
  return HOSTS.filter((host) => name === 'vector-pgvector' || (host !== 'spin' && host !== 'wasmcloud'));
}

export class UnknownTarget extends Error {}

function oneOf<Known extends string>(what: string, given: string, choices: readonly Known[]): Known {
  const found = choices.find((choice) => choice === given);
  if (!found) throw new UnknownTarget(`there is no ${what} "${given}"; choose from ${choices.join(', ')}`);
  return found;
}

export function toTarget(name: string, hostName = 'wasi', engine = 'starlingmonkey'): Target {
  const host = oneOf('host', hostName, HOSTS);
  return {
    name: oneOf('component', name, componentNames()),
    host: hostsOf(name).includes(host) ? host : 'wasi',
    engine: oneOf('engine', engine, ENGINES),
  };
}

export function wasmPath({ name, host, engine }: Target, place = ROOT): string {
  return join(place, 'dist', engine === 'quickjs' ? engine : '', host === 'wasi' ? '' : host, `${name}.wasm`);
}
