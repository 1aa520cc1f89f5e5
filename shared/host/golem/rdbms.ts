import { type Diagnosis, overHostInterface } from '../sql/host-interface.ts';
import type { SqlParam, SqlPort } from '../sql/port.ts';
import type { WitCase } from '../wasi/payload.ts';

type Param = { tag: 'text'; val: string } | { tag: 'bytea'; val: Uint8Array };

interface Connection extends Disposable {
  query(statement: string, params: Param[]): { rows: { values: WitCase[] }[] };
}

export function golemRdbms(open: (address: string) => Connection, hasTls: boolean): SqlPort {
  return overHostInterface({
    hasTls,
    diagnose,
    connect(address) {
      const connection = open(address);
      return {
        query: (statement, params) => connection.query(statement, params.map(toParam)).rows.map(({ values }) => values),
        close: () => connection[Symbol.dispose](),
      };
    },
  });
}

function toParam(param: SqlParam): Param {
  return typeof param === 'string' ? { tag: 'text', val: param } : { tag: 'bytea', val: param };
}

function diagnose(tag: string, text: string): Diagnosis {
  const message = /error returned from database: (.*)/s.exec(text)?.[1];
  if (tag === 'connection-failure') return { message, stage: 'connecting' };
  return { message, stage: /communicating with database|pool timed out/.test(text) ? 'talking' : 'other' };
}
