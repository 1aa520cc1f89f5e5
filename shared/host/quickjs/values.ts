// The sources are typed by jco, and QuickJS's bindings differ from that: `none` comes as `null`, lists of numbers come as
// plain arrays, and a `u32` is taken for a signed number in both directions. The build reads from the WIT where those are.

/** The way to the parts of a value that need converting. `null` is a type with no such part. */
export type Shape =
  | null
  | 'u32'
  | 'list<u32>'
  | 'list<f32>'
  | { readonly option: Shape }
  | { readonly list: Shape }
  | { readonly tuple: readonly Shape[] }
  | { readonly fields: Readonly<Record<string, Shape>> }
  | { readonly cases: Readonly<Record<string, Shape>> };

export interface Signature {
  readonly params: readonly Shape[];
  readonly result: Shape;
  readonly error: Shape;
}

/** By interface, and then by `function` or `Resource.method`, as JavaScript spells them. */
export type Signatures = Readonly<Record<string, Readonly<Record<string, Signature>>>>;

/** What needs no change is not copied. */
export function convert(shape: Shape | undefined, value: unknown, direction: 'in' | 'out'): unknown {
  if (!shape || value === null || value === undefined) return value ?? undefined;
  if (typeof shape === 'string') return convertNumbers(shape, value, direction);
  if ('option' in shape) return convert(shape.option, value, direction);
  if (Array.isArray(value)) {
    const shapeAt = (at: number): Shape | undefined =>
      'tuple' in shape ? shape.tuple[at] : 'list' in shape ? shape.list : null;
    return value.map((item, at) => convert(shapeAt(at), item, direction));
  }
  if (typeof value !== 'object') return value;
  const fields = 'cases' in shape && 'tag' in value ? { val: shape.cases[String(value.tag)] } : fieldsOf(shape);
  let converted = value;
  for (const [name, inner] of Object.entries(fields)) {
    const field: unknown = Reflect.get(value, name);
    const changed = convert(inner, field, direction);
    if (changed !== field) converted = { ...converted, [name]: changed };
  }
  return converted;
}

function fieldsOf(shape: Extract<Shape, object>): Readonly<Record<string, Shape>> {
  return 'fields' in shape ? shape.fields : {};
}

function convertNumbers(shape: Extract<Shape, string>, value: unknown, direction: 'in' | 'out'): unknown {
  if (typeof value === 'number') return direction === 'in' ? value >>> 0 : value | 0;
  if (!Array.isArray(value)) return value;
  const numbers = shape === 'list<f32>' ? new Float32Array(value.length) : new Uint32Array(value.length);
  numbers.set(value);
  return numbers;
}
