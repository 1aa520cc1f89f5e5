import { nodeSql } from '../../shared/host/node/sql.ts';

// Stands where `#host` and `#sql` do in a build. `fromSources` sets the host just before it loads a component.

export let host;
export const sql = nodeSql;

export function injectHost(next) {
  host = next;
}
