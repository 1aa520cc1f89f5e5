/** Runs pieces of work one at a time, in the order in which they come. */
export type InTurn = <T>(work: () => Promise<T> | T) => Promise<T>;

export function takingTurns(): InTurn {
  let last: Promise<unknown> = Promise.resolve();
  return (work) => {
    const result = last.then(work);
    last = result.catch(() => undefined);
    return result;
  };
}
