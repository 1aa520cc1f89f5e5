// QuickJS's bindings give `null` for `none`, and plain arrays for lists of numbers. The sources are typed by jco,
// which gives `undefined` and typed arrays. These are all the places in our interfaces that take such a list.

type Lift = (value: unknown) => unknown;

const floats: Lift = (value) => (Array.isArray(value) ? new Float32Array(value) : value);
const wholeNumbers: Lift = (value) => (Array.isArray(value) ? new Uint32Array(value) : value);
const each =
  (lift: Lift): Lift =>
  (value) =>
    Array.isArray(value) ? value.map(lift) : value;
const pair =
  (first: Lift, second: Lift): Lift =>
  (value) =>
    Array.isArray(value) ? [first(value[0]), second(value[1])] : value;

const FIELDS: Readonly<Record<string, Lift>> = { indices: wholeNumbers, values: floats, data: floats };
const CASES: Readonly<Record<string, Lift>> = {
  dense: floats,
  named: each(pair(lift, floats)),
  hybrid: pair(floats, lift),
};

function lift(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value ?? undefined;
  if (Array.isArray(value)) return value.map(lift);
  // Bytes and resources stay as they are.
  if (Object.getPrototypeOf(value) !== Object.prototype) return value;
  if ('tag' in value && 'val' in value) return { tag: value.tag, val: (CASES[String(value.tag)] ?? lift)(value.val) };
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, (FIELDS[name] ?? lift)(field)]));
}

/** The one list of numbers that is an argument by itself is `chapter-breaks`. */
export function liftArgument(value: unknown): unknown {
  return Array.isArray(value) && typeof value[0] === 'number' ? wholeNumbers(value) : lift(value);
}
