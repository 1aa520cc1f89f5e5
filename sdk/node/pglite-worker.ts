import { parentPort, workerData } from 'node:worker_threads';
import type { SqlRow } from '../../shared/host/sql/port.ts';
import type { Reply, Request } from './pglite-messages.ts';

// PGlite holds the thread that it runs in. This file imports none of our other code, so a bundler may copy it alone.

type Answer = (request: Request) => Promise<Reply>;

async function open(folder: string | undefined): Promise<Answer> {
  const [{ PGlite, messages, protocol }, { vector }] = await Promise.all([
    import('@electric-sql/pglite'),
    import('@electric-sql/pglite-pgvector'),
  ]);
  const database = await PGlite.create({ dataDir: folder, extensions: { vector } });
  const { parse, bind, execute, sync } = protocol.serialize;
  return async (request) => {
    if (request === 'close') return database.close().then(() => ({ tag: 'done', rows: [] }));
    // PGlite's own `query` cannot send a vector in binary.
    const steps = [parse({ text: request.statement }), bind({ values: [...request.params] }), execute({}), sync()];
    const rows: SqlRow[] = [];
    for (const message of await database.execProtocolStream(Buffer.concat(steps), { throwOnError: false })) {
      if (message instanceof messages.DatabaseError) {
        return { tag: 'refused', message: message.message, code: message.code };
      }
      if (message instanceof messages.DataRowMessage) rows.push(message.fields);
    }
    return { tag: 'done', rows };
  };
}

function toReply(thrown: unknown): Reply {
  const message = String(typeof thrown === 'object' && thrown && 'message' in thrown ? thrown.message : thrown);
  const absent = /(cannot|could not) (find|resolve)|not a dependency/i.test(message) && /@electric-sql/.test(message);
  return absent ? { tag: 'not-installed' } : { tag: 'broken', message };
}

function send(reply: Reply): void {
  parentPort?.postMessage(reply);
}

const opening = open(typeof workerData === 'string' ? workerData : undefined);
parentPort?.on('message', (request: Request) => {
  opening.then((answer) => answer(request)).then(send, (thrown: unknown) => send(toReply(thrown)));
});
opening.then(
  () => send({ tag: 'done', rows: [] }),
  (thrown: unknown) => send(toReply(thrown)),
);
