/**
 * Whether JavaScript is compiled here, as on Node, Bun and Deno. The engines inside components are interpreters, where
 * a built-in beats any loop of ours, and those are the ones without `WebAssembly`.
 */
export const IS_COMPILED: boolean = 'WebAssembly' in globalThis;
