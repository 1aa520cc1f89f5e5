import { cancelled } from '../../../errors/failure.ts';

interface Job {
  start(): Promise<void>;
  abort(): void;
}

/** Runs at most so many statements at once. The others wait in order, and their timeout has not begun. */
export class StatementQueue {
  readonly #most: number;
  readonly #waiting = new Set<Job>();
  readonly #running = new Map<Job, Promise<void>>();

  constructor(most: number) {
    this.#most = most;
  }

  get isEmpty(): boolean {
    return this.#running.size === 0;
  }

  /** An abort fails the promise at once, but work that has begun keeps its place until it has ended. */
  run<T>(work: (signal: AbortSignal) => Promise<T>, signal: AbortSignal | undefined): Promise<T> {
    return new Promise((resolve, reject) => {
      if (signal?.aborted) return reject(cancelled());
      const controller = new AbortController();
      const unlink = (): void => signal?.removeEventListener('abort', job.abort);
      const job: Job = {
        start: () => work(controller.signal).then(resolve, reject).then(unlink),
        abort: () => {
          unlink();
          this.#waiting.delete(job);
          reject(cancelled());
          controller.abort();
        },
      };
      signal?.addEventListener('abort', job.abort);
      this.#waiting.add(job);
      this.#advance();
    });
  }

  /** Aborts every statement, and waits for those that had begun. */
  async abortAll(): Promise<void> {
    for (const job of [...this.#waiting, ...this.#running.keys()]) job.abort();
    await Promise.all(this.#running.values());
  }

  #advance(): void {
    const [job] = this.#waiting;
    if (!job || this.#running.size >= this.#most) return;
    this.#waiting.delete(job);
    const ended = job.start().then(() => {
      this.#running.delete(job);
      this.#advance();
    });
    this.#running.set(job, ended);
  }
}
