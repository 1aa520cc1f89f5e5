// Model-written arithmetic for the vector stand-ins.

export const dot = (a, b) => a.reduce((sum, x, at) => sum + x * b[at], 0);
export const cosine = (a, b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
export const squared = (a, b) => a.reduce((sum, x, at) => sum + (x - b[at]) ** 2, 0);
export const manhattan = (a, b) => a.reduce((sum, x, at) => sum + Math.abs(x - b[at]), 0);

/** Nothing, if the two share no index. */
export function sparseDot(a, b) {
  const shared = a.indices.flatMap((index, at) =>
    b?.indices.includes(index) ? [a.values[at] * b.values[b.indices.indexOf(index)]] : [],
  );
  return shared.length > 0 ? shared.reduce((sum, product) => sum + product) : undefined;
}

/** The best `limit` as `[item, score]`. Ties come in no useful order, as on real stores. */
export function top(items, scoreOf, higherIsBetter, limit) {
  const scored = items
    .toReversed()
    .map((item) => [item, scoreOf(item)])
    .filter(([, score]) => score !== undefined);
  return scored
    .sort((a, b) => (higherIsBetter ? b[1] - a[1] : a[1] - b[1]))
    .slice(0, limit)
    .map(([item, score]) => [item, Math.fround(score)]);
}

export const own = (object, key) =>
  object && typeof object === 'object' && Object.hasOwn(object, key) ? object[key] : undefined;
export const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));

export const COMPARE = { gt: (a, b) => a > b, gte: (a, b) => a >= b, lt: (a, b) => a < b, lte: (a, b) => a <= b };

/** Thrown inside a handler to answer with it. */
export class Refusal {
  constructor(reply) {
    this.reply = reply;
  }
}

export function answering(handler) {
  return (request) => {
    try {
      return handler(request);
    } catch (thrown) {
      if (thrown instanceof Refusal) return thrown.reply;
      throw thrown;
    }
  };
}
