import { Failure } from '../../errors/failure.ts';
import { connectionBroke, notConnected } from '../faults.ts';
import type { SqlParam, SqlPort, SqlRow } from '../sql/port.ts';
import { sqlStateOf } from '../sql/sql-state.ts';
import { runTransaction } from '../sql/transaction.ts';
import { caseOf } from '../wasi/payload.ts';

type Param = { tag: 'text'; val: string } | { tag: 'bytea'; val: Uint8Array };

interface Queryable extends Disposable {
  query(statement: string, params: Param[]): { rows: { values: { tag: string; val?: unknown }[] }[] };
}

interface Connection extends Queryable {
  beginTransaction(): Queryable & { commit(): void; rollback(): void };
}

/** `golem:rdbms`, which pools connections and blocks until the server answers, whatever our timeout. */
export function golemRdbms(open: (address: string) => Connection, hasTls: boolean): SqlPort {
  return {
    hasTls,
    open(url) {
      let current: Connection | undefined;
      function guarded<T>(call: () => T): T {
        try {
          return call();
        } catch (thrown) {
          throw toFailure(thrown, url.host);
        }
      }
      function connection(): Connection {
        current ??= guarded(() => open(url.href));
        return current;
      }
      async function query(on: Queryable, statement: string, params: readonly SqlParam[] = []): Promise<SqlRow[]> {
        const { rows } = guarded(() => on.query(statement, params.map(toParam)));
        return rows.map(({ values }) => values.map(({ tag, val }) => (tag === 'null' ? null : String(val))));
      }
      return {
        query: async (statement, params) => query(connection(), statement, params),
        async transaction(work) {
          const pool = connection();
          using transaction = guarded(() => pool.beginTransaction());
          return await runTransaction(
            {
              query: (statement, params) => query(transaction, statement, params),
              commit: async () => guarded(() => transaction.commit()),
              rollback: async () => guarded(() => transaction.rollback()),
            },
            work,
          );
        },
        close() {
          current?.[Symbol.dispose]();
          current = undefined;
        },
      };
    },
  };
}

function toParam(param: SqlParam): Param {
  return typeof param === 'string' ? { tag: 'text', val: param } : { tag: 'bytea', val: param };
}

function toFailure(thrown: unknown, peer: string): Failure {
  const { tag, val } = caseOf(thrown);
  const message = String(val);
  const connecting = tag === 'connection-failure';
  const fromServer = /error returned from database: (.*)/s.exec(message)?.[1];
  if (fromServer) return new Failure('failed', fromServer, { code: sqlStateOf(fromServer), untouched: connecting });
  if (connecting) return notConnected(peer, message);
  if (/communicating with database|pool timed out/.test(message)) return connectionBroke(peer, message);
  return new Failure('failed', `${tag}: ${message}`);
}
