/**
 * componentize-js leaves out the class of an imported resource that has no methods, and then fails to find it.
 * The bindings have a global object of their own, reached here through one of their functions.
 */
export function defineMethodlessResource(binding: () => unknown, className: string): void {
  const bindingsGlobal: object = binding.constructor('return globalThis')();
  if (!(className in bindingsGlobal)) Object.defineProperty(bindingsGlobal, className, { value: class {} });
}
