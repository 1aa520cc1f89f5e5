import type { Live } from '../runtime/live.ts';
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
    await this.#durable.unrecorded(async (live) => {
      this.#startAhead(live);
      await live.clock.sleep(0);
    });
  }

  /** Waits for the first job, and takes its result or throws its failure. */
  async take(): Promise<T> {
    const job = this.#first();
    try {
      return await this.#durable(job.step, (live) => this.#resultOf(job, live));
    } finally {
      this.#jobs.shift();
    }
  }

  /** The same, but gives `undefined` and keeps the job if it needs longer than `patienceMs`. */
  async poll(patienceMs: number): Promise<{ value: T } | undefined> {
    const job = this.#first();
    let pending = false;
    try {
      const taken = await this.#durable(job.step, async (live) => {
        const timer = new AbortController();
        const result = this.#resultOf(job, live).then((value) => ({ value }));
        const expiry = live.clock.sleep(patienceMs, timer.signal).then(() => undefined);
        return Promise.race([result, expiry]).finally(() => timer.abort());
      });
      pending = taken === undefined;
      return taken;
    } finally {
      if (!pending) this.#jobs.shift();
    }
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

  #resultOf(job: Job<T>, live: Live): Promise<T> {
    const result = start(job, live);
    this.#startAhead(live);
    return result;
  }

  #startAhead(live: Live): void {
    for (const job of this.#jobs.slice(0, live.concurrency)) void start(job, live);
  }
}

function start<T>(job: Job<T>, live: Live): Promise<T> {
  if (!job.started) {
    const cancel = new AbortController();
    const result = (async (): Promise<T> => job.work(live.with({ signal: cancel.signal })))();
    // The failure is reported when the job's turn comes.
    result.catch(() => undefined);
    job.started = { result, cancel };
  }
  return job.started.result;
}
