import type { JsonObject } from '../../shared/vector/data/json.ts';
import { compareText } from '../../shared/vector/data/order.ts';
import type { Definition } from '../../shared/vector/provider.ts';
import { badCursor } from '../../shared/vector/query/records.ts';
import { FIELDS, isSpellable } from './entities.ts';
import { literal } from './filter.ts';

/** A key as an expression spells it, if the collection could hold it. */
export function keyLiteral({ details }: Definition, key: string): string | undefined {
  if (details.keyType !== 'Int64') return isSpellable(key) ? literal(key) : undefined;
  return /^(0|-?[1-9]\d{0,18})$/.test(key) && BigInt.asIntN(64, BigInt(key)) === BigInt(key) ? key : undefined;
}

export interface Reader {
  query(condition: string | undefined, limit: number): Promise<JsonObject[]>;
  count(condition: string): Promise<number>;
}

/**
 * The entities with the lowest keys from a position, which is `=` or `>` and a key. Milvus does not promise which
 * entities a limit keeps, so a full page is checked by counting, and narrowed until nothing is missing from it.
 */
export async function readPage(
  definition: Definition,
  reader: Reader,
  from: string | undefined,
  limit: number,
): Promise<{ entities: [position: string, entity: JsonObject][]; next: string | undefined }> {
  const { key: field = FIELDS.key, keyType } = definition.details;
  const keyIn = (entity: JsonObject | undefined): string => String(entity?.[field]);
  const order = (a: JsonObject, b: JsonObject): number =>
    keyType === 'Int64' ? Number(BigInt(keyIn(a)) - BigInt(keyIn(b))) : compareText(keyIn(a), keyIn(b));
  function compared(symbol: string, key: string): string {
    const spelled = keyLiteral(definition, key);
    if (spelled === undefined) throw badCursor();
    return `${field} ${symbol} ${spelled}`;
  }
  if (from !== undefined && !/^[=>]/.test(from)) throw badCursor();
  const start = from === undefined ? undefined : compared(from[0] === '=' ? '>=' : '>', from.slice(1));
  const upTo = (key: string): string => [start, compared('<=', key)].filter(Boolean).join(' and ');

  const size = Math.max(2, limit);
  let last: string | undefined;
  for (;;) {
    const found = (await reader.query(last === undefined ? start : upTo(last), size)).sort(order);
    const end = found.length < size ? last : keyIn(found.at(-1));
    const middle = keyIn(found[(size >> 1) - 1]);
    if (found.length < size || middle === last || (await reader.count(upTo(keyIn(found.at(-1))))) <= size) {
      return {
        entities: found.map((entity) => [`=${keyIn(entity)}`, entity]),
        next: end === undefined ? end : `>${end}`,
      };
    }
    last = middle;
  }
}
