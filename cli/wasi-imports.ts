import { WASIShim } from '@bytecodealliance/preview2-shim/instantiation';
import type { Environment } from '../shared/config/settings.ts';
import type { Imports } from './transpiled.ts';

export interface Sandbox {
  /** The component sees these variables and no others. */
  readonly env?: Environment | undefined;
  /** Host directories by the path under which the component sees them. None by default. */
  readonly directories?: Readonly<Record<string, string>> | undefined;
}

export function wasiImports({ env = {}, directories = {} }: Sandbox): Imports {
  const defined = Object.entries(env).flatMap(([name, value]) => (value === undefined ? [] : [[name, value]]));
  const shim = new WASIShim({ sandbox: { env: Object.fromEntries(defined), args: [], preopens: { ...directories } } });
  return { ...shim.getImportObject() };
}
