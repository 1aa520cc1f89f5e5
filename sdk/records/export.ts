import type { CallOptions } from '../common/types.ts';
import { toVectorData } from '../vector/vectors.ts';
import { pagesOf, readLayout, type TypedCollection, unlessEmpty } from './layout.ts';
import { layoutLine, recordLine } from './record-file.ts';

export interface ExportOptions extends CallOptions {
  /** All of them when absent. */
  readonly namespace?: string | undefined;
  readonly header: boolean;
  onProgress(done: number, total: number): void;
}

/** The text of a record file, a page at a time. A missing collection or namespace fails before any of it is made. */
export async function exportRecords(
  collection: TypedCollection,
  options: ExportOptions,
): Promise<AsyncIterable<string>> {
  const { signal, namespace, header, onProgress } = options;
  const layout = await readLayout(collection, { signal });
  if (namespace) await collection.getNamespace(namespace, { signal });
  const namespaces = layout.namespaces.filter(({ name }) => name === (namespace ?? name));
  const total = namespaces.reduce((sum, { count }) => sum + count, 0);

  async function* text(): AsyncGenerator<string> {
    let done = 0;
    if (header) yield layoutLine({ ...layout, namespaces });
    for (const { name } of namespaces) {
      for await (const { records } of pagesOf(collection.namespace(name), { signal })) {
        yield records
          .map(({ id, vector = [], metadata }) =>
            recordLine({ id, vector: toVectorData(vector, 'vector'), metadata: unlessEmpty(metadata) }, name),
          )
          .join('');
        done += records.length;
        onProgress(done, total);
      }
    }
  }
  return text();
}
