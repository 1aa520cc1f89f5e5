import type { DistanceMetric } from 'golem:vector/types@1.0.0';
import { messageOf } from '../../shared/errors/failure.ts';
import { PatchbayError } from '../common/error.ts';
import type { CallOptions } from '../common/types.ts';
import type { RecordInput } from '../vector/types.ts';
import { fromVectorData } from '../vector/vectors.ts';
import { applyLayout, layoutFor, type TypedCollection, type TypedStore } from './layout.ts';
import { type Entry, LaterFormat, readEntry } from './record-file.ts';

export interface ImportOptions extends CallOptions {
  readonly collection: string;
  /** For records that name none. */
  readonly namespace: string | undefined;
  readonly metric: DistanceMetric | undefined;
  onProgress(): void;
}

export interface ImportResult {
  imported: number;
  readonly refused: { readonly line: number; readonly reason: string }[];
}

type Batch = { readonly line: number; readonly record: RecordInput }[];

const BATCH_RECORDS = 1000;
const BATCH_CHARACTERS = 16 * 1024 * 1024;

/** Stores every good line, and lists the others by number. `undefined` if there were no lines but blank ones. */
export async function importRecords(
  store: TypedStore,
  lines: AsyncIterable<{ readonly number: number; readonly text: string }>,
  { collection, namespace: usualNamespace = '', metric, signal, onProgress }: ImportOptions,
): Promise<ImportResult | undefined> {
  const result: ImportResult = { imported: 0, refused: [] };
  const batches = new Map<string, Batch>();
  const held = { records: 0, characters: 0 };
  let prepared = false;

  async function flush(): Promise<void> {
    for (const [namespace, batch] of batches)
      await storeBatch(store.collection(collection).namespace(namespace), batch, result, { signal });
    batches.clear();
    Object.assign(held, { records: 0, characters: 0 });
    onProgress();
  }

  async function prepare(entry: Entry): Promise<void> {
    prepared = true;
    if ('layout' in entry) {
      await applyLayout(store, collection, { ...entry.layout, metric: metric ?? entry.layout.metric }, { signal });
    } else if (metric || !(await store.hasCollection(collection, { signal }))) {
      await applyLayout(store, collection, layoutFor(entry.record.vector, metric), { signal });
    }
  }

  for await (const { number, text } of lines) {
    const entry = text.trim() === '' ? undefined : entryOrRefusal(text, number, result);
    if (!entry) continue;
    if (!prepared || 'layout' in entry) await prepare(entry);
    if ('layout' in entry) continue;

    const namespace = entry.namespace ?? usualNamespace;
    const batch = batches.get(namespace) ?? [];
    batches.set(namespace, batch);
    batch.push({ line: number, record: { ...entry.record, vector: fromVectorData(entry.record.vector) ?? [] } });
    held.characters += text.length;
    if (++held.records >= BATCH_RECORDS || held.characters >= BATCH_CHARACTERS) await flush();
  }
  await flush();
  result.refused.sort((a, b) => a.line - b.line);
  return prepared || result.refused.length > 0 ? result : undefined;
}

async function storeBatch(
  collection: TypedCollection,
  batch: Batch,
  result: ImportResult,
  options: CallOptions,
): Promise<void> {
  try {
    result.imported += (
      await collection.upsert(
        batch.map(({ record }) => record),
        options,
      )
    ).stored;
  } catch (thrown) {
    if (!(thrown instanceof PatchbayError) || !thrown.failures) throw thrown;
    result.imported += thrown.stored ?? 0;
    for (const { index, code, message } of thrown.failures)
      result.refused.push({ line: batch[index]?.line ?? 0, reason: `${code}: ${message}` });
  }
}

function entryOrRefusal(text: string, line: number, result: ImportResult): Entry | undefined {
  try {
    return readEntry(text);
  } catch (thrown) {
    if (thrown instanceof LaterFormat) throw thrown;
    result.refused.push({ line, reason: messageOf(thrown) });
    return undefined;
  }
}
