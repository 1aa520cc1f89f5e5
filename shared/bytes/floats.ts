import { fromUtf8 } from './bytes.ts';
import { IS_COMPILED } from './engine.ts';

/** The nearest half-precision number. */
export const roundToHalf: (value: number) => number =
  Math.f16round ??
  ((value) => {
    const size = Math.abs(value);
    if (size >= 65_520) return value * Number.POSITIVE_INFINITY;
    // Adding a number this much larger pushes out the bits below half precision, with ties going to even.
    const shift = 2 ** (Math.max(-14, Math.floor(Math.log2(size))) + 42);
    return Math.sign(value) * (size + shift - shift);
  });

const MOST_ARGUMENTS = 16_384;

export function normOf(values: Float32Array): number {
  if (IS_COMPILED) {
    let sum = 0;
    for (let at = 0; at < values.length; at++) sum += (values[at] ?? 0) ** 2;
    return Math.sqrt(sum);
  }
  if (values.length <= MOST_ARGUMENTS) return Reflect.apply(Math.hypot, undefined, values);
  return Math.hypot(normOf(values.subarray(0, MOST_ARGUMENTS)), normOf(values.subarray(MOST_ARGUMENTS)));
}

/** Below this many, setting out costs more than the loop saves. */
const FEWEST_FOR_LOOP = 32;
/** The longest that `String` makes of a number, and a comma. */
const MOST_BYTES = 26;
const [ZERO, POINT, MINUS, COMMA] = [0x30, 0x2e, 0x2d, 0x2c];
let scratch = new Uint8Array(0);

/** The values with commas between them. Each reads back as the same 32-bit float. */
export function floatList(values: Float32Array): string {
  if (!IS_COMPILED || values.length < FEWEST_FOR_LOOP) return values.join();
  if (scratch.length < MOST_BYTES * values.length) scratch = new Uint8Array(MOST_BYTES * values.length);
  let end = 0;
  for (let at = 0; at < values.length; at++) {
    end = writeFloat(scratch, end, values[at] ?? 0);
    scratch[end++] = COMMA;
  }
  return fromUtf8(scratch.subarray(0, end - 1));
}

/** Nine digits tell any two 32-bit floats apart, where `String` works out seventeen. Returns the offset past them. */
function writeFloat(bytes: Uint8Array, start: number, value: number): number {
  const size = Math.abs(value);
  let end = start;
  if (!(size >= 1e-9 && size < 1e8) || Number.isInteger(size)) {
    const text = String(value);
    for (let at = 0; at < text.length; at++) bytes[end++] = text.charCodeAt(at);
    return end;
  }
  if (value < 0) bytes[end++] = MINUS;

  let scale = 1e9;
  let wholeDigits = 0;
  if (size < 1) {
    bytes[end++] = ZERO;
    bytes[end++] = POINT;
    for (; size * scale < 1e8; scale *= 10) bytes[end++] = ZERO;
  } else {
    for (; size * scale >= 1e9; scale /= 10) wholeDigits++;
  }
  // Rounding up must not make a tenth digit.
  let digits = Math.min(999_999_999, size * scale + 0.5) | 0;
  const last = end + (wholeDigits > 0 ? 9 : 8);
  const point = wholeDigits > 0 ? end + wholeDigits : -1;
  for (let at = last; at >= end; at--) {
    const rest = (digits / 10) | 0;
    bytes[at] = at === point ? POINT : ZERO + digits - 10 * rest;
    if (at !== point) digits = rest;
  }
  return last + 1;
}
