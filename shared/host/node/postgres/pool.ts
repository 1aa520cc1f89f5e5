import { clearTimeout, setTimeout } from 'node:timers';
import { isFailure } from '../../../errors/failure.ts';
import type { SqlParam, SqlRow } from '../../sql/port.ts';
import type { Session } from './session.ts';
import { StatementQueue } from './statement-queue.ts';

// Well short of the few minutes after which gateways forget a quiet connection without a word.
const IDLE_MS = 60_000;

/** Connections to one database, opened as statements need them. */
export class Pool {
  readonly #connect: (signal: AbortSignal) => Promise<Session>;
  readonly #queue: StatementQueue;
  /** The latest is used first, so that those left from a burst expire. */
  #idle: { readonly session: Session; readonly expiry: NodeJS.Timeout }[] = [];
  #drains = 0;

  constructor(size: number, connect: (signal: AbortSignal) => Promise<Session>) {
    this.#connect = connect;
    this.#queue = new StatementQueue(size);
  }

  get isEmpty(): boolean {
    return this.#idle.length === 0 && this.#queue.isEmpty;
  }

  query(statement: string, params?: readonly SqlParam[], signal?: AbortSignal): Promise<SqlRow[]> {
    const drains = this.#drains;
    return this.#queue.run(async (stop) => {
      const session = this.#take() ?? (await this.#connect(stop));
      try {
        return await session.query(statement, params, stop);
      } catch (thrown) {
        // The idle ones are likely to be dead too, and each would use up a retry.
        if (!stop.aborted && isFailure(thrown, 'network')) this.#closeIdle();
        throw thrown;
      } finally {
        if (drains === this.#drains && session.isUsable()) this.#keep(session);
        else session.close();
      }
    }, signal);
  }

  /** Statements under way finish, and their connections are then closed. */
  drain(): void {
    this.#drains++;
    this.#closeIdle();
  }

  close(): Promise<void> {
    this.drain();
    return this.#queue.abortAll();
  }

  #take(): Session | undefined {
    for (let idle = this.#idle.pop(); idle; idle = this.#idle.pop()) {
      clearTimeout(idle.expiry);
      if (idle.session.isUsable()) return idle.session;
      idle.session.close();
    }
    return undefined;
  }

  #keep(session: Session): void {
    const expiry = setTimeout(() => {
      this.#idle = this.#idle.filter((idle) => idle.session !== session);
      session.close();
    }, IDLE_MS);
    this.#idle.push({ session, expiry: expiry.unref() });
  }

  #closeIdle(): void {
    for (let session = this.#take(); session; session = this.#take()) session.close();
  }
}
