import { type PgValue, query } from 'wasmcloud:postgres/query@0.1.1-draft';
import { type Diagnosis, overHostInterface } from '../sql/host-interface.ts';
import type { SqlParam, SqlPort } from '../sql/port.ts';

export const sql: SqlPort = overHostInterface({
  hasTls: true,
  fixedUrl: 'postgres://wasmcloud',
  diagnose,
  connect: () => ({
    query: (statement, params) => query(statement, params.map(toParam)).map((row) => row.map(({ value }) => value)),
    close: () => undefined,
  }),
});

function toParam(param: SqlParam): PgValue {
  return typeof param === 'string' ? { tag: 'text', val: param } : { tag: 'bytea', val: param };
}

function diagnose(_tag: string, text: string): Diagnosis {
  const [, code, message] = /^[a-z ]+: ([\dA-Z]{5}): (.*)/s.exec(text) ?? [];
  if (text.startsWith('failed to get connection')) return { stage: 'connecting' };
  return { message, code, stage: /connection closed|communicating with the server/.test(text) ? 'talking' : 'other' };
}
