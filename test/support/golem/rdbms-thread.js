import pg from 'pg';
import { answerWith } from './blocking-thread.js';

const OIDS = { text: 25, bytea: 17 };
const connections = [];

function sqlxError(tag, thrown) {
  const source =
    thrown instanceof pg.DatabaseError ? 'error returned from database' : 'error communicating with database';
  return { tag, val: `${source}: ${thrown.message}` };
}

/** A pool would replace a lost connection unseen, so this does too. */
async function clientOf(connection) {
  if (connection.client) return connection.client;
  const client = new pg.Client(connection.address);
  client.on('error', () => {
    connection.client = undefined;
  });
  await client.connect().catch((thrown) => Promise.reject(sqlxError('connection-failure', thrown)));
  connection.client = client;
  return client;
}

answerWith({
  async open(address) {
    const connection = { address };
    await clientOf(connection);
    return connections.push(connection) - 1;
  },
  async query(id, text, params) {
    // `pg` takes both the parameters' types and the parsers of the results from this one option.
    const types = Object.assign(
      params.map(({ tag }) => OIDS[tag]),
      { getTypeParser: () => (value) => value },
    );
    const query = { text, types, values: params.map(({ val }) => val), rowMode: 'array', queryMode: 'extended' };
    const client = await clientOf(connections[id]);
    const { rows, fields } = await client
      .query(query)
      .catch((thrown) => Promise.reject(sqlxError('query-execution-failure', thrown)));
    const foreign = fields.find(({ dataTypeID }) => dataTypeID !== OIDS.text);
    if (foreign && rows.length > 0)
      throw { tag: 'query-response-failure', val: `the column ${foreign.name} is not text` };
    return {
      columns: fields.map(({ name }, index) => ({
        ordinal: BigInt(index),
        name,
        dbType: { tag: 'text' },
        dbTypeName: 'TEXT',
      })),
      rows: rows.map((row) => ({ values: row.map((val) => (val === null ? { tag: 'null' } : { tag: 'text', val })) })),
    };
  },
  close: (id) => connections[id].client?.end(),
});
