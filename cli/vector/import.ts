import type { DistanceMetric, VectorRecord } from 'golem:vector/types@1.0.0';
import { statSync } from 'node:fs';
import { ComponentError } from '../../sdk/load/component-error.ts';
import type { VectorStore } from '../../sdk/load/load.ts';
import { messageOf } from '../../shared/errors/failure.ts';
import { CommandError } from '../exit-codes.ts';
import { nameOf } from '../files/input.ts';
import { readLines } from '../files/text.ts';
import type { Progress } from '../terminal/progress.ts';
import { applyLayout, layoutFor } from './layout.ts';
import { type Entry, LaterFormat, readEntry } from './record-file.ts';

export interface ImportJob {
  readonly collection: string;
  readonly file: string;
  readonly encoding: string | undefined;
  /** For records that name none. */
  readonly namespace: string | undefined;
  readonly metric: DistanceMetric | undefined;
}

export interface ImportResult {
  imported: number;
  readonly refused: { readonly line: number; readonly reason: string }[];
}

const BATCH_RECORDS = 1000;
const BATCH_CHARACTERS = 16 * 1024 * 1024;

/** Stores every good line, and lists the others by number. */
export async function importRecords(store: VectorStore, job: ImportJob, progress: Progress): Promise<ImportResult> {
  const { collection, file, encoding } = job;
  const result: ImportResult = { imported: 0, refused: [] };
  const batches = new Map<string, { line: number; record: VectorRecord }[]>();
  const held = { records: 0, characters: 0 };
  const size = file === '-' ? undefined : statSync(file, { throwIfNoEntry: false })?.size;
  let bytesRead = 0;
  let prepared = false;

  function flush(): void {
    for (const [namespace, batch] of batches) {
      const { successCount, errors } = store.vectors.upsertVectors(
        collection,
        batch.map(({ record }) => record),
        namespace,
      );
      result.imported += successCount;
      for (const [index, { tag, val }] of errors) {
        result.refused.push({ line: batch[index]?.line ?? 0, reason: new ComponentError(tag, val).message });
      }
    }
    batches.clear();
    Object.assign(held, { records: 0, characters: 0 });
    progress.update(bytesRead, size);
  }

  function prepare(entry: Entry): void {
    prepared = true;
    if ('layout' in entry) {
      applyLayout(store, collection, { ...entry.layout, metric: job.metric ?? entry.layout.metric });
    } else if (job.metric || !store.collections.collectionExists(collection)) {
      applyLayout(store, collection, layoutFor(entry.record.vector, job.metric));
    }
  }

  const onBytes = (count: number): void => {
    bytesRead += count;
  };
  for await (const { number, text } of readLines(file, { encoding, onBytes })) {
    const entry = text.trim() === '' ? undefined : entryOrRefusal(text, number, result);
    if (!entry) continue;
    if (!prepared || 'layout' in entry) prepare(entry);
    if ('layout' in entry) continue;
    const namespace = entry.namespace ?? job.namespace ?? '';
    const batch = batches.get(namespace) ?? [];
    batches.set(namespace, batch);
    batch.push({ line: number, record: entry.record });
    held.characters += text.length;
    if (++held.records >= BATCH_RECORDS || held.characters >= BATCH_CHARACTERS) flush();
  }
  flush();
  if (!prepared && result.refused.length === 0) throw new CommandError(`${nameOf(file)} holds no records`);
  result.refused.sort((a, b) => a.line - b.line);
  return result;
}

function entryOrRefusal(text: string, line: number, result: ImportResult): Entry | undefined {
  try {
    return readEntry(text);
  } catch (thrown) {
    if (thrown instanceof LaterFormat) throw new CommandError(thrown.message);
    result.refused.push({ line, reason: messageOf(thrown) });
    return undefined;
  }
}
