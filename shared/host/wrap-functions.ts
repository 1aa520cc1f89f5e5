/** The name is that of a function, or `Resource.method`. */
export type Around = (call: (args: unknown[]) => unknown, args: unknown[], name: string) => unknown;

/** Routes each function of some WIT interfaces, and each method of their resources, through `around`. */
export function wrapFunctions(interfaces: Iterable<object>, around: Around, prefix = ''): void {
  for (const owner of new Set(interfaces)) {
    for (const name of Object.getOwnPropertyNames(owner)) {
      const member: unknown = Object.getOwnPropertyDescriptor(owner, name)?.value;
      if (typeof member !== 'function' || name === 'constructor') continue;
      if (/^[A-Z]/.test(name)) {
        wrapFunctions([member.prototype], around, `${name}.`);
        continue;
      }
      Reflect.set(owner, name, function (this: unknown, ...args: unknown[]): unknown {
        return around((passed) => member.apply(this, passed), args, prefix + name);
      });
    }
  }
}
