import type { SqlSession } from './port.ts';

export interface OpenTransaction extends SqlSession {
  commit(): Promise<unknown>;
  rollback(): Promise<unknown>;
}

export async function runTransaction<T>(
  transaction: OpenTransaction,
  work: (session: SqlSession) => Promise<T>,
): Promise<T> {
  let result: T;
  try {
    result = await work(transaction);
  } catch (thrown) {
    // A rollback fails only when the connection is gone, and then the server has rolled back by itself.
    await transaction.rollback().catch(() => undefined);
    throw thrown;
  }
  await transaction.commit();
  return result;
}
