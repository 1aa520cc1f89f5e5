import { concat, utf8 } from '../bytes/bytes.ts';
import { release } from '../bytes/release.ts';
import { Failure } from '../errors/failure.ts';
import { sideBySide } from '../runtime/side-by-side.ts';
import { tooLarge } from './limits.ts';
import type { Row } from './provider.ts';

export interface BatchWriter {
  readonly maxRows: number;
  readonly maxBytes: number;
  readonly concurrency: number;
  /** JSON text around the rows, which are joined with commas. */
  readonly envelope: readonly [before: string, after: string];
  /** The row's JSON. A `Failure` refuses this row alone. */
  encode(row: Row): Promise<string> | string;
  send(body: Uint8Array): Promise<unknown>;
}

const COMMA = utf8(',');
// Less than any store allows: the engine's peak memory is a multiple of what is in flight.
const USUAL_BYTES = 512 * 1024;

/** Splits by count and by bytes, and holds only the batches that are in flight. */
export async function writeInBatches(rows: readonly Row[], writer: BatchWriter): Promise<Map<Row, Failure>> {
  const refused = new Map<Row, Failure>();
  const [before, after] = [utf8(writer.envelope[0]), utf8(writer.envelope[1])];
  const room = writer.maxBytes - before.length - after.length;

  async function encode(row: Row): Promise<Uint8Array | undefined> {
    try {
      const bytes = utf8(await writer.encode(row));
      if (bytes.length >= room) throw tooLarge('one record', bytes.length, room - 1, 'bytes');
      return bytes;
    } catch (thrown) {
      if (!(thrown instanceof Failure)) throw thrown;
      refused.set(row, thrown);
      return undefined;
    }
  }

  async function* bodies(): AsyncGenerator<Uint8Array> {
    let parts: Uint8Array[] = [];
    let size = 0;
    function body(): Uint8Array {
      const joined = concat([before, ...parts.slice(1), after]);
      release(parts.filter((part) => part !== COMMA));
      return joined;
    }
    for (const row of rows) {
      const bytes = await encode(row);
      if (!bytes) continue;
      if (parts.length === 2 * writer.maxRows || size >= USUAL_BYTES || size + bytes.length + 1 > room) {
        yield body();
        parts = [];
        size = 0;
      }
      parts.push(COMMA, bytes);
      size += bytes.length + 1;
    }
    if (parts.length > 0) yield body();
  }

  // A failure in one lane closes the generator, which stops the others.
  const queue = bodies();
  await sideBySide(Array.from({ length: writer.concurrency }), writer.concurrency, async () => {
    for await (const body of queue) await writer.send(body).finally(() => release([body]));
  });
  return refused;
}

export function chunks<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}
