import { pgOverTcp } from '../sql/pg-over-tcp.ts';
import type { SqlPort } from '../sql/port.ts';
import { connectOverWasi } from './tcp.ts';

export const sql: SqlPort = pgOverTcp(connectOverWasi);
