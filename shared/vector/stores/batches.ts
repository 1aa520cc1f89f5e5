import { concat, utf8 } from '../../bytes/bytes.ts';
import { release } from '../../bytes/release.ts';
import { Failure } from '../../errors/failure.ts';
import { sideBySide } from '../../runtime/side-by-side.ts';
import type { Row } from '../data/vectors.ts';
import { tooLarge } from '../limits.ts';

interface Batching<Item> {
  readonly maxRows: number;
  readonly maxBytes: number;
  readonly concurrency: number;
  /** A `Failure` refuses this row alone. */
  encode(row: Row): Promise<Item> | Item;
}

export interface BatchWriter<Item> extends Batching<Item> {
  sizeOf(item: Item): number;
  send(items: Item[]): Promise<unknown>;
}

export interface JsonBatchWriter extends Batching<string> {
  /** JSON text around the rows, which are joined with commas. */
  readonly envelope: readonly [before: string, after: string];
  send(body: Uint8Array): Promise<unknown>;
}

const COMMA = utf8(',');
// Less than any store allows: the engine's peak memory is a multiple of what is in flight.
const USUAL_BYTES = 1024 * 1024;

/** Splits by count and by bytes, and holds only the batches that are in flight. */
export async function writeInBatches<Item>(
  rows: readonly Row[],
  writer: BatchWriter<Item>,
): Promise<Map<Row, Failure>> {
  const { maxRows, maxBytes, concurrency, sizeOf } = writer;
  const refused = new Map<Row, Failure>();

  async function* batches(): AsyncGenerator<Item[]> {
    let items: Item[] = [];
    let size = 0;
    for (const row of rows) {
      let item: Item;
      try {
        item = await writer.encode(row);
        if (sizeOf(item) > maxBytes) throw tooLarge('one record', sizeOf(item), maxBytes, 'bytes');
      } catch (thrown) {
        if (!(thrown instanceof Failure)) throw thrown;
        refused.set(row, thrown);
        continue;
      }
      if (items.length === maxRows || size >= USUAL_BYTES || size + sizeOf(item) > maxBytes) {
        yield items;
        items = [];
        size = 0;
      }
      items.push(item);
      size += sizeOf(item);
    }
    if (items.length > 0) yield items;
  }

  // A failure in one lane closes the generator, which stops the others.
  const queue = batches();
  await sideBySide(Array.from({ length: concurrency }), concurrency, async () => {
    for await (const items of queue) await writer.send(items);
  });
  return refused;
}

export function writeJsonInBatches(rows: readonly Row[], writer: JsonBatchWriter): Promise<Map<Row, Failure>> {
  const [before, after] = [utf8(writer.envelope[0]), utf8(writer.envelope[1])];
  return writeInBatches(rows, {
    ...writer,
    maxBytes: writer.maxBytes - before.length - after.length,
    encode: async (row) => utf8(await writer.encode(row)),
    sizeOf: (item) => item.length + COMMA.length,
    send(items) {
      const body = concat([before, ...items.flatMap((item) => [COMMA, item]).slice(1), after]);
      release(items);
      return writer.send(body).finally(() => release([body]));
    },
  });
}

export function chunks<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}
