import { Failure } from './failure.ts';

const MASK = '[hidden]';
// Anything shorter would match ordinary words, and garble the very message that explains the fault.
const SHORTEST = 4;
const MOST_KEPT = 256;

/** The credentials that an instance has seen, so that they can be kept out of everything that it says. */
export class Secrets {
  readonly #known = new Set<string>();

  add(secret: string): void {
    if (secret.length < SHORTEST) return;
    for (const form of [secret, encodeURIComponent(secret), JSON.stringify(secret).slice(1, -1)]) {
      this.#known.delete(form);
      this.#known.add(form);
    }
    // Refreshed tokens would pile up for ever; the ones added longest ago have expired.
    for (const oldest of this.#known) {
      if (this.#known.size <= MOST_KEPT) break;
      this.#known.delete(oldest);
    }
  }

  hide(text: string): string {
    const longestFirst = [...this.#known].sort((a, b) => b.length - a.length);
    return longestFirst.reduce((hidden, secret) => hidden.replaceAll(secret, MASK), text);
  }

  hideIn(failure: Failure): Failure {
    const { requestId, code } = failure.details;
    return new Failure(failure.kind, this.hide(failure.message), {
      ...failure.details,
      requestId: requestId && this.hide(requestId),
      code: code && this.hide(code),
    });
  }
}
