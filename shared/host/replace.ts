/** Sets members of a global object, also those that plain assignment cannot reach. */
export function replace(owner: object, replacements: Record<string, unknown>): void {
  for (const [name, value] of Object.entries(replacements)) {
    Object.defineProperty(owner, name, { value, writable: true, configurable: true });
  }
}
