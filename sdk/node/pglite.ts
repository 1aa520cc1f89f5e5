import { resolve } from 'node:path';
import { Failure } from '../../shared/errors/failure.ts';
import { StatementQueue } from '../../shared/host/node/postgres/statement-queue.ts';
import type { SqlParam, SqlRow } from '../../shared/host/sql/port.ts';
import { PgliteThread } from './pglite-thread.ts';

interface Shared {
  readonly thread: PgliteThread;
  clients: number;
}

/** A folder can be open only once, so the clients in this thread share it. */
const folders = new Map<string, Shared>();

/** One client's use of an embedded database. The empty path stands for one of its own, in memory. */
export class EmbeddedDatabase {
  readonly #shared: Shared;
  readonly #queue = new StatementQueue(1);

  constructor(path: string) {
    // As a plain path, `//data` would be a folder at the root of the disk.
    if (/^\/\/(?!\/)/.test(path)) {
      throw new Failure('bad-setting', "the embedded database's folder is a plain path: leave out the // before it");
    }
    const folder = path ? resolve(path) : undefined;
    this.#shared = (folder && folders.get(folder)) || { thread: new PgliteThread(folder), clients: 0 };
    this.#shared.clients++;
    if (folder) folders.set(folder, this.#shared);
  }

  query(statement: string, params: readonly SqlParam[] = [], signal?: AbortSignal): Promise<SqlRow[]> {
    return this.#queue.run((stop) => this.#shared.thread.query({ statement, params }, stop), signal);
  }

  async close(): Promise<void> {
    await this.#queue.abortAll();
    if (--this.#shared.clients === 0) await this.#shared.thread.stop();
  }
}
