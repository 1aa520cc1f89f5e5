export function deprecate<Fn>(fn: Fn): Fn {
  return fn;
}

export function isDate(value: unknown): boolean {
  return value instanceof Date;
}
