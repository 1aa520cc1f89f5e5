import { DbConnection } from 'golem:rdbms/postgres@1.5.0';
import type { SqlPort } from '../sql/port.ts';
import { golemRdbms } from './rdbms.ts';

export const sql: SqlPort = golemRdbms((address) => DbConnection.open(address), true);
