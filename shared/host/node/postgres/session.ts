import { setTimeout as sleep } from 'node:timers/promises';
import { cancelled, isFailure } from '../../../errors/failure.ts';
import type { PgConnection } from '../../sql/pg-connection.ts';
import type { SqlParam, SqlRow } from '../../sql/port.ts';
import type { TcpConnection } from '../../sql/tcp-port.ts';
import { openTransport, type Route } from './transport.ts';

const TERMINATE = Uint8Array.of(88, 0, 0, 0, 4);
const CANCEL_REQUEST = 80_877_102;
const CANCEL_TIMEOUT_MS = 2000;
const CANCEL_PAUSES_MS = [50, 200, 500];

export interface BackendKey {
  readonly processID: number;
  readonly secretKey: number;
}

/** How to reach the server's process other than through `pg`. */
interface Backend {
  readonly route: Route;
  readonly transport: TcpConnection;
  readonly key: BackendKey;
}

/** A connection whose statement can be stopped at the server. */
export class Session {
  readonly #connection: PgConnection;
  readonly #backend: Backend | undefined;

  constructor(connection: PgConnection, backend: Backend | undefined) {
    this.#connection = connection;
    this.#backend = backend;
  }

  isUsable(): boolean {
    return this.#connection.isUsable();
  }

  close(): void {
    // Without this the server logs a lost connection.
    if (this.isUsable()) void this.#backend?.transport.write([TERMINATE]);
    this.#connection.close();
  }

  /** After an abort, ends once the server has stopped. */
  async query(statement: string, params: readonly SqlParam[] | undefined, signal: AbortSignal): Promise<SqlRow[]> {
    if (signal.aborted) throw cancelled();
    const running = this.#connection.query(statement, params);
    let stopping: Promise<void> | undefined;
    const stop = (): void => {
      stopping = this.#stop(running);
    };
    signal.addEventListener('abort', stop);
    try {
      return await running;
    } catch (thrown) {
      // A server does not notice that its client has left until it has something to say.
      if (isFailure(thrown, 'timeout')) void this.#requestCancel();
      throw thrown;
    } finally {
      signal.removeEventListener('abort', stop);
      if (stopping) await stopping;
    }
  }

  async #stop(running: Promise<unknown>): Promise<void> {
    const ended = Promise.allSettled([running]);
    // A request that overtakes its statement has no effect, so it is repeated.
    for (const pauseMs of CANCEL_PAUSES_MS) {
      if (!(await this.#requestCancel()) || (await Promise.race([ended, sleep(pauseMs)]))) break;
    }
    // A late request would stop the next statement on this connection.
    this.close();
  }

  /** Whether it was delivered. */
  async #requestCancel(): Promise<boolean> {
    if (!this.#backend) return false;
    const { route, key } = this.#backend;
    const message = new DataView(new ArrayBuffer(16));
    for (const [at, value] of [16, CANCEL_REQUEST, key.processID, key.secretKey].entries()) {
      message.setInt32(4 * at, value);
    }
    try {
      const transport = await openTransport({ ...route, timeoutMs: CANCEL_TIMEOUT_MS });
      await transport.write([new Uint8Array(message.buffer)]);
      // The server's only answer is to hang up.
      await transport.read().finally(transport.close);
      return true;
    } catch {
      return false;
    }
  }
}
