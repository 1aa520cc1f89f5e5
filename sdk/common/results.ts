/** The shortest decimal that gives the same 32-bit float: 0.1, not 0.10000000149011612. */
export function shortest(value: number): number {
  if (Number.isInteger(value) || Math.fround(value) !== value) return value;
  for (let digits = 6; digits < 9; digits++) {
    const candidate = rounded(value, digits);
    if (Math.fround(candidate) === value) return candidate;
  }
  return rounded(value, 9);
}

/** Those that a double holds exactly. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

function rounded(value: number, digits: number): number {
  const size = Math.abs(value);
  const scale = POWERS_OF_TEN[digits - 1 - Math.floor(Math.log10(size))];
  // Going through text is many times slower.
  return scale ? (Math.sign(value) * Math.round(size * scale)) / scale : Number(value.toPrecision(digits));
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
