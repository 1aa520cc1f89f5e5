/** Here the waiting is done around the whole export, in `exports.ts`. */
export function drive<T>(work: Promise<T>): Promise<T> {
  return work;
}
