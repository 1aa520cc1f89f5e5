import { turn } from './reactor.ts';

const NOTHING = new Blob([]);

/** Turns the reactor until the work settles. The engine waits for the promise that an export returns. */
export async function drive<T>(work: Promise<T>): Promise<T> {
  let settled = false;
  const finish = (): void => {
    settled = true;
  };
  work.then(finish, finish);
  do await microtasksDrained();
  while (turn(settled));
  return work;
}

// Reading a blob is the one engine task that needs no host call, and tasks run only when no microtask is left.
async function microtasksDrained(): Promise<void> {
  const reader = NOTHING.stream().getReader();
  while (!(await reader.read()).done);
}
