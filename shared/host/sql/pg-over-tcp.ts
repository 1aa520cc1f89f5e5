import { PgConnection } from './pg-connection.ts';
import type { SqlPort } from './port.ts';
import type { TcpConnector } from './tcp-port.ts';
import { runTransaction } from './transaction.ts';

/** The `pg` package over a plain socket. */
export function pgOverTcp(connect: TcpConnector): SqlPort {
  return {
    hasTls: false,
    open(url, timeoutMs) {
      let current: PgConnection | undefined;
      function close(): void {
        current?.close();
        current = undefined;
      }
      async function connection(): Promise<PgConnection> {
        if (current?.isUsable()) return current;
        close();
        current = await PgConnection.open(connect, url, timeoutMs);
        return current;
      }
      return {
        close,
        query: async (statement, params) => (await connection()).query(statement, params),
        async transaction(work) {
          const held = await connection();
          await held.query('BEGIN');
          return runTransaction(
            {
              query: (statement, params) => held.query(statement, params),
              commit: () => held.query('COMMIT'),
              rollback: () => held.query('ROLLBACK'),
            },
            work,
          );
        },
      };
    },
  };
}
