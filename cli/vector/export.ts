import type { VectorStore } from '../../sdk/load/load.ts';
import { writeOutput } from '../files/output.ts';
import type { Progress } from '../terminal/progress.ts';
import { pagesOf, readLayout } from './layout.ts';
import { layoutLine, recordLine } from './record-file.ts';

export interface ExportJob {
  readonly collection: string;
  readonly output: string;
  /** All of them when absent. */
  readonly namespace?: string | undefined;
  readonly header: boolean;
}

/** Returns the number of records. One page is held at a time. */
export async function exportRecords(store: VectorStore, job: ExportJob, progress: Progress): Promise<number> {
  const layout = readLayout(store, job.collection);
  // A misspelt namespace must not replace a good file with an empty one.
  if (job.namespace) store.namespaces.getNamespace(job.collection, job.namespace);
  const namespaces = layout.namespaces.filter(({ name }) => name === (job.namespace ?? name));
  const total = namespaces.reduce((sum, { count }) => sum + count, 0);
  let done = 0;
  function* lines(): Generator<string> {
    if (job.header) yield layoutLine({ ...layout, namespaces });
    for (const { name } of namespaces) {
      for (const { records } of pagesOf(store, job.collection, name)) {
        yield records.map((record) => recordLine(record, name)).join('');
        done += records.length;
        progress.update(done, total);
      }
    }
  }
  await writeOutput(job.output, lines());
  return done;
}
