import type { VectorRecord } from 'golem:vector/types@1.0.0';
import { fromUtf8, utf8 } from '../../bytes/bytes.ts';
import { fromBase64, toBase64 } from '../../bytes/encoding.ts';
import { Failure } from '../../errors/failure.ts';
import { forEachBreathing } from '../../runtime/breathing.ts';
import type { Scope } from '../collections/catalogue.ts';
import { checkMetadata } from '../data/metadata.ts';
import { checkId } from '../data/names.ts';
import type { Row } from '../data/vectors.ts';
import { toParts, toVectorData } from '../data/vectors.ts';
import { invalid } from '../errors.ts';
import { checkLimit, checkPageSize } from '../limits.ts';
import type { Wanted } from '../provider.ts';
import { scan } from './scan.ts';

export function toRecord({ shape }: Scope, { id, parts, metadata }: Row, wanted: Wanted): VectorRecord {
  return {
    id,
    vector: toVectorData(shape, wanted.vectors ? parts : []),
    metadata: wanted.metadata && metadata.length > 0 ? metadata : undefined,
  };
}

/** A refused record's position, and why. It is recorded, so it is plain data. */
export type Refusal = readonly [position: number, kind: Failure['kind'], message: string];

/** The outcome is that of storing the records one by one. */
export async function upsert(
  { shape, table, namespace, environment }: Scope,
  records: readonly VectorRecord[],
): Promise<Refusal[]> {
  const refusals: Refusal[] = [];
  const versions = new Map<string, { row: Row; position: number }[]>();
  function check({ id, vector, metadata }: VectorRecord, position: number): void {
    try {
      const row = { id: checkId(id), parts: toParts(shape, vector), metadata: checkMetadata(metadata) };
      const earlier = versions.get(id) ?? [];
      earlier.push({ row, position });
      versions.set(id, earlier);
    } catch (thrown) {
      if (!(thrown instanceof Failure)) throw thrown;
      refusals.push([position, thrown.kind, thrown.message]);
    }
  }
  await forEachBreathing(records, environment.breathe, check);
  // Where the store refuses the last version of an id, the one before it is what must be stored.
  for (let pending = [...versions.values()]; pending.length > 0; ) {
    const refused = await table.upsert(
      namespace,
      pending.flatMap((list) => list.at(-1)?.row ?? []),
    );
    if (refused.size === 0) break;
    pending = pending.filter((list) => {
      const tried = list.pop();
      const failure = tried && refused.get(tried.row);
      if (failure) refusals.push([tried.position, failure.kind, failure.message]);
      return failure && list.length > 0;
    });
  }
  return refusals.sort(([a], [b]) => a - b);
}

/** In the order asked. */
export async function fetchRows({ table, namespace }: Scope, ids: readonly string[], wanted: Wanted): Promise<Row[]> {
  checkLimit('batch-size', ids.length);
  const distinct = [...new Set(ids.map(checkId))];
  const rows = distinct.length > 0 ? await table.fetch(namespace, distinct, wanted) : [];
  const found = new Map(rows.map((row) => [row.id, row]));
  return ids.flatMap((id) => found.get(id) ?? []);
}

export async function listPage(
  scope: Scope,
  limit: number,
  cursor: string | undefined,
  wanted: Wanted,
): Promise<{ vectors: VectorRecord[]; nextCursor?: string }> {
  checkPageSize(limit);
  const vectors: VectorRecord[] = [];
  const from = cursor === undefined ? undefined : readCursor(cursor);
  for await (const rows of scan(scope, { purpose: 'listing', wanted, from, first: limit + 1 })) {
    for (const row of rows) {
      if (vectors.length === limit) return { vectors, nextCursor: writeCursor(row.position) };
      vectors.push(toRecord(scope, row, wanted));
    }
  }
  return { vectors };
}

const CURSOR_FORMAT = '1.';

function writeCursor(position: string): string {
  return CURSOR_FORMAT + toBase64(utf8(position), 'base64url');
}

function readCursor(cursor: string): string {
  const digits = cursor.slice(CURSOR_FORMAT.length);
  const readable = /^[\w-]{2,8192}$/.test(digits) && digits.length % 4 !== 1;
  const position = readable ? fromUtf8(fromBase64(digits, 'base64url')) : '';
  if (!readable || writeCursor(position) !== cursor) throw badCursor();
  return position;
}

export function badCursor(): Failure {
  return invalid('the cursor is not one that list-vectors gave for this collection');
}
