import pg from 'pg';
import { startEmbeddedPostgres } from '../../../examples/demo/embedded-postgres.ts';

export async function runSql(url, statement, values) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(statement, values)).rows;
  } finally {
    await client.end();
  }
}

let running;

/** One engine for the process, emptied each time. */
export async function emptyPglite() {
  running ??= startEmbeddedPostgres();
  const { url } = await running;
  const tables = await runSql(url, `SELECT quote_ident(tablename) AS name FROM pg_tables WHERE schemaname = 'public'`);
  if (tables.length > 0) await runSql(url, `DROP TABLE ${tables.map(({ name }) => name).join()}`);
  return url;
}
