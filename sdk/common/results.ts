/** The shortest decimal that gives the same 32-bit float: 0.1, not 0.10000000149011612. */
export function shortest(value: number): number {
  if (Number.isInteger(value) || Math.fround(value) !== value) return value;
  for (let digits = 6; digits < 9; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value) return candidate;
  }
  return Number(value.toPrecision(9));
}

/** A WIT `f32`, the same whether or not it has passed through a component's boundary. */
export function fromF32(value: number): number {
  return shortest(Math.fround(value));
}

export function optional<Value, Result>(
  value: Value | undefined,
  convert: (value: Value) => Result,
): Result | undefined {
  return value === undefined ? undefined : convert(value);
}

/** Leaves out the fields that are `undefined`, so that the result is the same after a trip through JSON. */
export function compact<Result extends object>(result: Result): Result {
  for (const name in result) if (result[name] === undefined) delete result[name];
  return result;
}
