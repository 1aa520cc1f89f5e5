import { Connection, type ParameterValue } from 'spin:postgres/postgres@3.0.0';
import { type Diagnosis, overHostInterface } from '../sql/host-interface.ts';
import type { SqlParam, SqlPort } from '../sql/port.ts';

export const sql: SqlPort = overHostInterface({
  hasTls: true,
  diagnose,
  connect(address) {
    const connection = Connection.open(address);
    return {
      query: (statement, params) => connection.query(statement, params.map(toParam)).rows,
      close: () => connection[Symbol.dispose](),
    };
  },
});

function toParam(param: SqlParam): ParameterValue {
  return typeof param === 'string' ? { tag: 'str', val: param } : { tag: 'binary', val: param };
}

/** Spin passes on the debugging form of its driver's error. */
function diagnose(tag: string, text: string): Diagnosis {
  const quoted = /\bmessage: "((?:[^"\\]|\\.)*)"/.exec(text)?.[1]?.replace(/\\(["\\])/g, '$1');
  const message = quoted ?? /\b(?:ERROR|FATAL): (.*)/.exec(text)?.[1];
  const code = /SqlState\((?:E|Other\(")(\w{5})/.exec(text)?.[1];
  if (tag === 'connection-failed') return { message, code, stage: 'connecting' };
  return { message, code, stage: /kind: (Closed|Io)\b|"FATAL"/.test(text) ? 'talking' : 'other' };
}
