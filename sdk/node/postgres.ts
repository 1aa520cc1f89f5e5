import type { Environment } from '../../shared/config/settings.ts';
import { nodeSql } from '../../shared/host/node/sql.ts';
import type { SqlPort } from '../../shared/host/sql/port.ts';

/** One client's route to PostgreSQL. Nothing is opened until the first statement. */
export interface Postgres {
  readonly sql: SqlPort;
  close(): Promise<void>;
}

export function postgresFor(_env: Environment): Postgres {
  return { sql: nodeSql, close: async () => undefined };
}
