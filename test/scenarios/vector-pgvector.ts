import { emptyPglite } from '../support/vector/pglite.ts';

export { ping, scenarios } from '../support/vector/scenarios.ts';

export const paid = /^(INSERT INTO|DELETE FROM) "/;
export const secrets = ['DATABASE_URL'];

export async function start() {
  const url = new URL(await emptyPglite());
  url.password = 'scenario-password';
  return { env: { DATABASE_URL: url.href }, close: async () => {} };
}
