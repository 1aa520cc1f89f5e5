import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT: string = fileURLToPath(new URL('../..', import.meta.url));
export const CACHE: string = join(ROOT, '.cache');

export const HOSTS = ['wasi', 'golem-1.2', 'golem-1.3', 'golem-1.5'] as const;
export type HostName = (typeof HOSTS)[number];

export const CAPABILITIES = ['tts', 'stt', 'vector'] as const;

/** One `.wasm` file. */
export interface Target {
  readonly name: string;
  readonly host: HostName;
}

export function componentNames(): string[] {
  return readdirSync(join(ROOT, 'components')).filter((name) => capabilityOf(name) !== undefined);
}

export function capabilityOf(name: string): string | undefined {
  return CAPABILITIES.find((capability) => name.startsWith(`${capability}-`));
}

export function toTarget(name: string, hostName = 'wasi'): Target {
  const host = HOSTS.find((known) => known === hostName);
  if (!host) throw new Error(`there is no host "${hostName}"; choose from ${HOSTS.join(', ')}`);
  const names = componentNames();
  if (!names.includes(name)) throw new Error(`there is no component "${name}"; choose from ${names.join(', ')}`);
  return { name, host };
}

export function wasmPath({ name, host }: Target): string {
  return join(ROOT, 'dist', host === 'wasi' ? '' : host, `${name}.wasm`);
}
