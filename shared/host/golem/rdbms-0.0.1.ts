import { DbConnection } from 'golem:rdbms/postgres@0.0.1';
import type { SqlPort } from '../sql/port.ts';
import { golemRdbms } from './rdbms.ts';

// Golem 1.2 and 1.3 are built with a database driver that has no TLS.
export const sql: SqlPort = golemRdbms((address) => DbConnection.open(address), false);
