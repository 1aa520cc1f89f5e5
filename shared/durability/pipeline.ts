import { forwardAbort } from '../host/signals.ts';
import type { StepContext } from '../runtime/step-context.ts';
import type { Durable, Step, Work } from './durable.ts';

interface Job<T> {
  readonly step: Step;
  readonly work: Work<T>;
  /** Set by live work alone. After a crash it is missing, and the job starts afresh. */
  started?: { readonly result: Promise<T>; readonly cancel: AbortController };
}

/**
 * Paid steps that run side by side and are recorded one by one, in order. A crash repeats only those in flight,
 * which are never more than the concurrency setting. A queue may stay open across calls.
 */
export class Pipeline<T> {
  readonly #durable: Durable;
  readonly #jobs: Job<T>[] = [];

  constructor(durable: Durable) {
    this.#durable = durable;
  }

  /** The jobs whose results have not been taken. */
  get size(): number {
    return this.#jobs.length;
  }

  add(step: Step, work: Work<T>): void {
    this.#jobs.push({ step, work });
  }

  /** Starts what there is room for, and lets it advance without waiting for it. */
  async advance(): Promise<void> {
    if (this.size === 0) return;
    await this.#durable.unrecorded(async (io) => {
      this.#startAhead(io);
      await io.clock.sleep(0);
    });
  }

  /** Waits for the first job, and takes its result or throws its failure. */
  async take(): Promise<T> {
    const job = this.#first();
    try {
      return await this.#durable(job.step, (io) => this.#resultOf(job, io));
    } finally {
      this.#jobs.shift();
    }
  }

  /** The same, but gives `undefined` and keeps the job if it needs longer than `patienceMs`. */
  async poll(patienceMs: number): Promise<{ value: T } | undefined> {
    const job = this.#first();
    let pending = false;
    try {
      const taken = await this.#durable(job.step, async (io) => {
        const timer = new AbortController();
        const result = this.#resultOf(job, io).then((value) => ({ value }));
        const expiry = io.clock.sleep(patienceMs, timer.signal).then(() => undefined);
        return Promise.race([result, expiry]).finally(() => timer.abort());
      });
      pending = taken === undefined;
      return taken;
    } finally {
      if (!pending) this.#jobs.shift();
    }
  }

  /** Ends the requests in flight, so that a `take` or `poll` that is waiting fails. */
  interrupt(): void {
    for (const { started } of this.#jobs) started?.cancel.abort();
  }

  /** Drops every job, and ends the requests of those in flight. */
  async cancel(): Promise<void> {
    const jobs = this.#jobs.splice(0);
    if (jobs.length === 0) return;
    await this.#durable.unrecorded(async () => {
      for (const { started } of jobs) started?.cancel.abort();
      await Promise.allSettled(jobs.map(({ started }) => started?.result));
    });
  }

  /** Takes every result. The first failure cancels the rest. */
  async takeAll(): Promise<T[]> {
    const results: T[] = [];
    try {
      while (this.size > 0) results.push(await this.take());
    } finally {
      await this.cancel();
    }
    return results;
  }

  #first(): Job<T> {
    const [job] = this.#jobs;
    if (!job) throw new RangeError('the pipeline is empty');
    return job;
  }

  #resultOf(job: Job<T>, io: StepContext): Promise<T> {
    const result = start(job, io);
    this.#startAhead(io);
    return result;
  }

  #startAhead(io: StepContext): void {
    for (const job of this.#jobs.slice(0, io.concurrency)) void start(job, io);
  }
}

function start<T>(job: Job<T>, io: StepContext): Promise<T> {
  if (!job.started) {
    const cancel = new AbortController();
    const unlink = forwardAbort(io.signal, cancel);
    const result = (async (): Promise<T> => job.work(io.with({ signal: cancel.signal })))();
    // The failure is reported when the job's turn comes.
    result.then(unlink, unlink);
    job.started = { result, cancel };
  }
  return job.started.result;
}
