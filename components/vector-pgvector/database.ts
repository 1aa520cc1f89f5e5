import type { SqlDatabase, SqlPort, SqlRow } from '../../shared/host/sql/port.ts';
import { retry } from '../../shared/http/retry.ts';
import { perInstance, type StepContext } from '../../shared/runtime/step-context.ts';
import { noTls, tlsWish } from './address.ts';
import { classify } from './errors.ts';

export type Database = Omit<SqlDatabase, 'close'> & { readonly takesBinary: boolean };

const held = perInstance((): { key?: string; database?: SqlDatabase } => ({}));

export function closeDatabase(io: StepContext): void {
  const state = held(io);
  state.database?.close();
  state.database = undefined;
}

/** One connection, kept between calls. */
function connectionTo(io: StepContext, sql: SqlPort, url: URL): SqlDatabase {
  const state = held(io);
  const key = `${io.timeoutMs} ${url.href}`;
  if (state.database && state.key === key) return state.database;
  const wish = sql.hasTls ? 'none' : tlsWish(url);
  if (wish === 'demanded') throw noTls('the database URL');
  closeDatabase(io);
  if (wish === 'preferred') {
    io.log.warn(`the database URL prefers TLS, which this build does not have: ${url.host} gets plain text`);
  }
  state.key = key;
  state.database = sql.open(url, io.timeoutMs);
  return state.database;
}

/** Statements wait their turn, and all of ours are safe to repeat. */
export function openDatabase(io: StepContext, sql: SqlPort, url: URL): Database {
  const database = connectionTo(io, sql, url);
  let last: Promise<unknown> = Promise.resolve();
  return {
    takesBinary: sql.takesBinary ?? false,
    query(statement, params) {
      const attempt = (): Promise<SqlRow[]> =>
        database.query(statement, params).catch((thrown: unknown) => Promise.reject(classify(thrown, sql.hasTls)));
      const result = last.then(() => retry(io, attempt));
      last = result.catch(() => undefined);
      return result;
    },
  };
}
