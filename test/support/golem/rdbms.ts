import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';

// `golem:rdbms/postgres` over a real connection. Like Golem's, it blocks, sends each parameter with its own type, and
// reports errors as sqlx words them, with no SQLSTATE.

let bridge;

function ask(...request) {
  if (!bridge) {
    const { port1, port2 } = new MessageChannel();
    const answered = new Int32Array(new SharedArrayBuffer(4));
    const options = { workerData: { port: port2, answered }, transferList: [port2], execArgv: [] };
    new Worker(new URL('rdbms-thread.js', import.meta.url), options).unref();
    bridge = { port: port1, answered };
  }
  Atomics.store(bridge.answered, 0, 0);
  bridge.port.postMessage(request);
  Atomics.wait(bridge.answered, 0, 0);
  const { result, error } = receiveMessageOnPort(bridge.port).message;
  if (error) throw error;
  return result;
}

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
