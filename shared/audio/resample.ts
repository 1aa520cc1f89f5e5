/** Filter lengths, in periods of the lower rate. Going up makes more samples, and only has images to remove. */
const TAPS = { up: 24, down: 32 };
/** As a share of the lower rate. Going down, the stop band must begin at the new Nyquist limit. */
const CUTOFF = { up: 0.45, down: 0.44 };
/** About 63 dB of rejection. */
const KAISER_BETA = 6;
const MOST_PHASES = 1024;
const UNROLLED = 8;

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
    const toFilter = filters.length / to;
    let phase = this.#phase;
    let start = 0;
    const count = Math.max(0, Math.ceil(((x.length - taps + 1) * to - phase) / from));
    const output = new Int16Array(count);
    for (let index = 0; index < count; index++) {
      const h = filters[(phase * toFilter) | 0] ?? x;
      let sum = 0;
      // Unrolled, since the engine is an interpreter and a loop's own steps cost as much as the arithmetic.
      for (let k = 0, n = start; k < taps; ) {
        sum +=
          (h[k++] ?? 0) * (x[n++] ?? 0) +
          (h[k++] ?? 0) * (x[n++] ?? 0) +
          (h[k++] ?? 0) * (x[n++] ?? 0) +
          (h[k++] ?? 0) * (x[n++] ?? 0) +
          (h[k++] ?? 0) * (x[n++] ?? 0) +
          (h[k++] ?? 0) * (x[n++] ?? 0) +
          (h[k++] ?? 0) * (x[n++] ?? 0) +
          (h[k++] ?? 0) * (x[n++] ?? 0);
      }
      output[index] = sum > 32_767 ? 32_767 : sum < -32_768 ? -32_768 : sum < 0 ? sum - 0.5 : sum + 0.5;
      for (phase += from; phase >= to; phase -= to) start++;
    }
    this.#held = x.slice(start);
    this.#phase = phase;
    return output;
  }

  /** The last samples, which were waiting for input that will not come. */
  flush(): Int16Array {
    return this.push(new Int16Array(this.#taps / 2));
  }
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
