import { WASIShim } from '@bytecodealliance/preview2-shim/instantiation';
import type { Sandbox } from './sandbox.ts';
import type { Imports } from './transpiled.ts';

export function wasiImports({ env = {}, directories = {} }: Sandbox): Imports {
  const defined = Object.entries(env).flatMap(([name, value]) => (value === undefined ? [] : [[name, value]]));
  const shim = new WASIShim({ sandbox: { env: Object.fromEntries(defined), args: [], preopens: { ...directories } } });
  return { ...shim.getImportObject() };
}
