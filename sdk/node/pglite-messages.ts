import type { SqlParam, SqlRow } from '../../shared/host/sql/port.ts';

export interface Statement {
  readonly statement: string;
  readonly params: readonly SqlParam[];
}

export type Request = Statement | 'close';

/** The worker sends one when it has started, and then one for each request. */
export type Reply =
  | { readonly tag: 'done'; readonly rows: SqlRow[] }
  | { readonly tag: 'refused'; readonly message: string; readonly code: string | undefined }
  | { readonly tag: 'not-installed' }
  | { readonly tag: 'broken'; readonly message: string };
