import type { Durable, Step } from '../../durability/durable.ts';
import { Failure, messageOf } from '../../errors/failure.ts';
import type { StepContext } from '../../runtime/step-context.ts';

const FIRST_WAIT_MS = 250;
// Golem suspends a worker that sleeps 10 s, and repeats the step when it wakes.
const LONGEST_WAIT_MS = 5000;

export interface Patience {
  readonly what: string;
  readonly seconds: number;
  /** How many checks in a row may fail for a passing reason. */
  readonly faults: number;
}

/** Checks in short steps until there is a result. Time is counted by the waits, so that a replay counts the same. */
export async function pollUntil<T>(
  durable: Durable,
  step: Step,
  patience: Patience,
  check: (io: StepContext) => Promise<T | undefined>,
): Promise<T> {
  let faults = 0;
  for (let round = 0, waitedMs = 0; waitedMs < patience.seconds * 1000; round++) {
    const waitMs = round === 0 ? 0 : Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 2 ** (round - 1));
    waitedMs += waitMs;
    try {
      const result = await durable(step, (io) => io.clock.sleep(waitMs).then(() => check(io)));
      if (result !== undefined) return result;
      faults = 0;
    } catch (thrown) {
      const passing = thrown instanceof Failure && (thrown.temporary || thrown.kind === 'timeout');
      if (!passing || ++faults > patience.faults) throw thrown;
    }
  }
  throw new Failure('unavailable', `${patience.what} was not ready after ${Math.round(patience.seconds / 60)} minutes`);
}

/** Clearing up must not cost the caller a transcript, nor hide the failure that came before it. No signal stops it. */
export async function clearUp(durable: Durable, step: Step, work: (io: StepContext) => Promise<void>): Promise<void> {
  try {
    await durable(step, (io) =>
      work(io.with({ signal: undefined })).catch(warnOfLeftovers(io, JSON.stringify(step.args))),
    );
  } catch (thrown) {
    if (!(thrown instanceof Failure)) throw thrown;
  }
}

export function warnOfLeftovers(io: StepContext, what: string): (thrown: unknown) => void {
  return (thrown) => io.log.warn(`could not remove ${what}: ${messageOf(thrown)}`);
}
