/** Filter lengths, in periods of the lower rate. Going up makes more samples, and only has images to remove. */
const TAPS = { up: 24, down: 32 };
/** As a share of the lower rate. Going down, the stop band must begin at the new Nyquist limit. */
const CUTOFF = { up: 0.45, down: 0.44 };
/** About 63 dB of rejection. */
const KAISER_BETA = 6;
const MOST_PHASES = 1024;
const UNROLLED = 12;

/** A band-limited resampler for mono samples that arrive in parts: a Kaiser-windowed sinc in polyphase form. */
export class Resampler {
  readonly #from: number;
  readonly #to: number;
  readonly #taps: number;
  readonly #filters: Float64Array[];
  #held: Float64Array;
  /** How far the next output lies past the first held sample's place, in units of 1 / `to` input samples. */
  #phase = 0;

  constructor(from: number, to: number) {
    const common = greatestDivisor(from, to);
    const direction = to > from ? 'up' : 'down';
    const scale = Math.min(1, to / from);
    this.#from = from / common;
    this.#to = to / common;
    this.#taps = Math.ceil(TAPS[direction] / scale / UNROLLED) * UNROLLED;
    const phases = Math.min(this.#to, MOST_PHASES);
    this.#filters = Array.from({ length: phases }, (_, phase) =>
      lowPass(this.#taps, CUTOFF[direction] * scale, phase / phases),
    );
    this.#held = new Float64Array(this.#taps / 2 - 1);
  }

  push(samples: Int16Array): Int16Array {
    const x = new Float64Array(this.#held.length + samples.length);
    x.set(this.#held);
    x.set(samples, this.#held.length);
    const [from, to, taps, filters] = [this.#from, this.#to, this.#taps, this.#filters];
    const count = Math.max(0, Math.ceil(((x.length - taps + 1) * to - this.#phase) / from));
    const sums = new Float64Array(count);
    const shifted = Array.from({ length: UNROLLED }, (_, shift) => x.subarray(shift));
    // Every `to`th output has the same filter, so they are worked out together.
    for (let first = 0; first < Math.min(to, count); first++) {
      const place = this.#phase + first * from;
      const filter = filters[Math.floor(((place % to) * filters.length) / to)] ?? x;
      for (let tap = 0; tap < taps; tap += UNROLLED) {
        accumulate(sums, first, to, shifted, Math.floor(place / to) + tap, from, filter, tap);
      }
    }
    const end = this.#phase + count * from;
    this.#held = x.slice(Math.floor(end / to));
    this.#phase = end % to;
    return rounded(sums);
  }

  /** The last samples, which were waiting for input that will not come. */
  flush(): Int16Array {
    return this.push(new Int16Array(this.#taps / 2));
  }
}

/**
 * Adds twelve taps to every `stride`th sum. The engine is an interpreter, where indexing and a loop's own steps cost
 * more than the arithmetic. So the weights are in variables, and each tap has its own shifted view of the input.
 */
function accumulate(
  sums: Float64Array,
  first: number,
  stride: number,
  shifted: readonly Float64Array[],
  start: number,
  step: number,
  filter: Float64Array,
  tap: number,
): void {
  const {
    0: x0 = sums,
    1: x1 = sums,
    2: x2 = sums,
    3: x3 = sums,
    4: x4 = sums,
    5: x5 = sums,
    6: x6 = sums,
    7: x7 = sums,
    8: x8 = sums,
    9: x9 = sums,
    10: x10 = sums,
    11: x11 = sums,
  } = shifted;
  const {
    0: h0 = 0,
    1: h1 = 0,
    2: h2 = 0,
    3: h3 = 0,
    4: h4 = 0,
    5: h5 = 0,
    6: h6 = 0,
    7: h7 = 0,
    8: h8 = 0,
    9: h9 = 0,
    10: h10 = 0,
    11: h11 = 0,
  } = filter.subarray(tap);
  for (let index = first, n = start, count = sums.length; index < count; index += stride, n += step) {
    sums[index] =
      (sums[index] ?? 0) +
      h0 * (x0[n] ?? 0) +
      h1 * (x1[n] ?? 0) +
      h2 * (x2[n] ?? 0) +
      h3 * (x3[n] ?? 0) +
      h4 * (x4[n] ?? 0) +
      h5 * (x5[n] ?? 0) +
      h6 * (x6[n] ?? 0) +
      h7 * (x7[n] ?? 0) +
      h8 * (x8[n] ?? 0) +
      h9 * (x9[n] ?? 0) +
      h10 * (x10[n] ?? 0) +
      h11 * (x11[n] ?? 0);
  }
}

function rounded(sums: Float64Array): Int16Array {
  const samples = new Int16Array(sums.length);
  for (let index = 0, count = sums.length; index < count; index++) {
    const sum = sums[index] ?? 0;
    samples[index] = sum < 0 ? (sum < -32_768 ? -32_768 : sum - 0.5) : sum > 32_767 ? 32_767 : sum + 0.5;
  }
  return samples;
}

function lowPass(taps: number, cutoff: number, delay: number): Float64Array {
  const half = taps / 2;
  const filter = Float64Array.from({ length: taps }, (_, tap) => {
    const time = tap - (half - 1) - delay;
    const angle = 2 * Math.PI * cutoff * time;
    return (angle === 0 ? 1 : Math.sin(angle) / angle) * bessel(KAISER_BETA * Math.sqrt(1 - (time / half) ** 2));
  });
  const gain = filter.reduce((sum, weight) => sum + weight);
  return filter.map((weight) => weight / gain);
}

/** The modified Bessel function of order 0. */
function bessel(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > sum * 1e-6; k++) {
    term *= (x * x) / (4 * k * k);
    sum += term;
  }
  return sum;
}

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b);
}
