import { bytesOf, concat, utf8 } from './bytes.ts';
import { toBase64 } from './encoding.ts';

// The engine frees short strings much sooner than long ones.
const GROUP_BYTES = 3 * 16_384;

/** The base64 of the parts joined together, as ASCII bytes, without joining them first. */
export function base64Parts(parts: readonly Uint8Array[]): Uint8Array[] {
  const groups: Uint8Array[] = [];
  let carried: Uint8Array = new Uint8Array();
  for (const part of parts) {
    // Three bytes make four digits, so up to two are carried over to the next part.
    const borrowed = Math.min(part.length, (3 - carried.length) % 3);
    carried = concat([carried, part.subarray(0, borrowed)]);
    if (carried.length % 3 !== 0) continue;
    const end = part.length - ((part.length - borrowed) % 3);
    groups.push(carried);
    for (let at = borrowed; at < end; at += GROUP_BYTES)
      groups.push(part.subarray(at, Math.min(end, at + GROUP_BYTES)));
    carried = part.subarray(end);
  }
  return [...groups, carried].filter(({ length }) => length > 0).map((group) => utf8(toBase64(bytesOf(group))));
}
