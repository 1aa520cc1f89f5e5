import { versions } from 'node:process';
import { Worker } from 'node:worker_threads';
import { cancelled, Failure, messageOf } from '../../shared/errors/failure.ts';
import type { SqlRow } from '../../shared/host/sql/port.ts';
import { takingTurns } from '../../shared/runtime/turns.ts';
import { claimFolder } from './pglite-folder.ts';
import { workerFile } from './pglite-location.ts';
import type { Reply, Request, Statement } from './pglite-messages.ts';

const INSTALL = 'npm install @electric-sql/pglite@0.6.3 @electric-sql/pglite-pgvector@0.1.3';

// These cannot stop a thread within WebAssembly. Deno says that it has, while the thread goes on writing.
const CAN_INTERRUPT = !versions.bun && !versions.deno;
// Bun 1.3 crashes when PGlite starts after a thread that ran it has ended, so there the thread is left idle.
const CAN_END = !versions.bun;

interface Running {
  readonly worker: Worker;
  readonly release: (() => Promise<void>) | undefined;
}

/** PGlite in a worker thread, which starts with the first statement, and again after it has stopped. */
export class PgliteThread {
  readonly #folder: string | undefined;
  readonly #inTurn = takingTurns();
  #running: Running | undefined;
  #hear: ((reply: Reply) => void) | undefined;
  #phase: 'idle' | 'starting' | 'working' = 'idle';
  #callers = 0;

  constructor(folder: string | undefined) {
    this.#folder = folder;
  }

  /** Nothing can interrupt PGlite, so after an abort a statement that has begun runs on, with nobody waiting. */
  async query(statement: Statement, signal: AbortSignal): Promise<SqlRow[]> {
    this.#countCallers(1);
    try {
      return await new Promise((resolve, reject) => {
        signal.addEventListener('abort', () => reject(cancelled()));
        this.#inTurn(async () => {
          if (signal.aborted) throw cancelled();
          const { worker } = this.#running ?? (await this.#start(signal));
          if (signal.aborted) throw cancelled();
          return this.#ask(worker, statement);
        }).then(resolve, reject);
      });
    } finally {
      this.#countCallers(-1);
    }
  }

  /** To cut a statement short is a crash to PostgreSQL, which recovers when the folder is next opened. */
  async stop(): Promise<void> {
    const busy = this.#phase === 'working' || (this.#phase === 'starting' && !this.#folder);
    if (busy && CAN_INTERRUPT) this.#hear?.({ tag: 'broken', message: 'it was closed' });
    const stopped = this.#inTurn(async () => {
      if (this.#running) await this.#ask(this.#running.worker, 'close').catch(() => undefined);
      await this.#end();
    });
    // The folder then stays locked until the statement, or the program, has ended.
    if (busy && !CAN_INTERRUPT) return;
    this.#countCallers(1);
    await stopped.finally(() => this.#countCallers(-1));
  }

  async #start(signal: AbortSignal): Promise<Running> {
    const file = workerFile();
    const release = this.#folder ? await claimFolder(this.#folder, signal) : undefined;
    let worker: Worker;
    try {
      // Flags for the main script, such as --input-type, would stop the worker from loading.
      worker = new Worker(file, { workerData: this.#folder, execArgv: [] });
    } catch (thrown) {
      await release?.();
      throw this.#broken(messageOf(thrown));
    }
    const running = { worker, release };
    const lose = (message: string): void => {
      if (this.#running !== running) return;
      if (this.#hear) this.#hear({ tag: 'broken', message });
      else void this.#inTurn(() => (this.#running === running ? this.#end() : undefined));
    };
    worker.on('message', (reply: Reply) => this.#running === running && this.#hear?.(reply));
    worker.on('error', (error) => lose(messageOf(error)));
    worker.on('exit', () => lose('its thread ended'));
    this.#running = running;
    await this.#reply('starting');
    return running;
  }

  #ask(worker: Worker, request: Request): Promise<SqlRow[]> {
    worker.postMessage(request);
    return this.#reply('working');
  }

  async #reply(phase: 'starting' | 'working'): Promise<SqlRow[]> {
    this.#phase = phase;
    const reply = await new Promise<Reply>((resolve) => {
      this.#hear = resolve;
      this.#countCallers(0);
    });
    this.#hear = undefined;
    this.#phase = 'idle';
    this.#countCallers(0);
    if (reply.tag === 'done') return reply.rows;
    if (reply.tag === 'refused') throw new Failure('failed', reply.message, { code: reply.code });
    await this.#end();
    if (reply.tag === 'broken') throw this.#broken(reply.message);
    throw new Failure('unsupported', `the embedded database needs two packages that are not installed; run ${INSTALL}`);
  }

  async #end(): Promise<void> {
    const running = this.#running;
    this.#running = undefined;
    if (!running) return;
    if (CAN_END) {
      running.worker.ref();
      await running.worker.terminate();
    } else running.worker.unref();
    await running.release?.();
  }

  #countCallers(change: number): void {
    this.#callers += change;
    // A folder that was left half made could not be opened again.
    const needed = this.#callers > 0 || (this.#phase === 'starting' && this.#folder);
    if (needed) this.#running?.worker.ref();
    else this.#running?.worker.unref();
  }

  #broken(cause: string): Failure {
    return new Failure('failed', `the embedded database in ${this.#folder ?? 'memory'} failed: ${cause}`);
  }
}
