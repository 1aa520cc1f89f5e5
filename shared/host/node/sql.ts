import { pgOverTcp } from '../sql/pg-over-tcp.ts';
import type { SqlPort } from '../sql/port.ts';
import { connectOverNode } from './tcp.ts';

export const nodeSql: SqlPort = pgOverTcp(connectOverNode);
