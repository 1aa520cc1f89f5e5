export type Around = (call: (args: unknown[]) => unknown, args: unknown[]) => unknown;

/** Routes each function of some WIT interfaces, and each method of their resources, through `around`. */
export function wrapFunctions(interfaces: Iterable<object>, around: Around): void {
  for (const owner of new Set(interfaces)) {
    for (const name of Object.getOwnPropertyNames(owner)) {
      const member: unknown = Object.getOwnPropertyDescriptor(owner, name)?.value;
      if (typeof member !== 'function' || name === 'constructor') continue;
      if (/^[A-Z]/.test(name)) {
        wrapFunctions([member.prototype], around);
        continue;
      }
      Reflect.set(owner, name, function (this: unknown, ...args: unknown[]): unknown {
        return around((passed) => member.apply(this, passed), args);
      });
    }
  }
}
