import { blockingThread } from './blocking-thread.js';

// `golem:rdbms/postgres` over a real connection. Like Golem's, it blocks, sends each parameter with its own type, and
// reports errors as sqlx words them, with no SQLSTATE.

const ask = blockingThread(new URL('rdbms-thread.js', import.meta.url));

/** `close` ends the connections, as the death of the server would. */
export function rdbmsImports(record) {
  const opened = [];
  class DbConnection {
    static open(address) {
      opened.push(ask('open', address));
      return Object.assign(new DbConnection(), { id: opened.at(-1) });
    }
    query(statement, params) {
      return record('rdbms.query', () => ask('query', this.id, statement, params), statement);
    }
  }
  return {
    imports: {
      'golem:rdbms/postgres': { DbConnection, LazyDbValue: class {}, LazyDbColumnType: class {} },
    },
    close() {
      for (const id of opened.splice(0)) ask('close', id);
    },
  };
}
