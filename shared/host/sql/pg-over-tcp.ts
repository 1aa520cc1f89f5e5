import { PgConnection } from './pg-connection.ts';
import type { SqlPort } from './port.ts';
import type { TcpConnector } from './tcp-port.ts';

/** The `pg` package over a plain socket. */
export function pgOverTcp(connect: TcpConnector): SqlPort {
  return {
    hasTls: false,
    takesBinary: true,
    open(url, timeoutMs) {
      let current: PgConnection | undefined;
      function close(): void {
        current?.close();
        current = undefined;
      }
      return {
        close,
        async query(statement, params) {
          if (!current?.isUsable()) close();
          current ??= await PgConnection.open(connect, url, timeoutMs);
          return current.query(statement, params);
        },
      };
    },
  };
}
