// Both engines allocate with the C library's dlmalloc. Each block starts with the size of the one before it, if that is
// free, and then its own size, with flags in the low bits.

const PREVIOUS_IN_USE = 1;
const IN_USE = 2;
const ALIGNMENT = 16;
/** A free block starts with its sizes and its links to others. */
const FREE_HEADER = 32;
/** What the allocator keeps after its last block. */
const FOOTER = 56;

/** The allocator's state holds, in a row: the last block's size, the heap's start, one more pointer, the last block. */
function findHeap(words: Uint32Array): { first: number; last: number } | undefined {
  const end = words.byteLength - FOOTER;
  for (let at = 0; at + 3 < words.length; at++) {
    const [size = 0, last = 0] = [words[at], words[at + 3]];
    if (size === 0 || last + size !== end || words[last / 4 + 1] !== (size | PREVIOUS_IN_USE)) continue;
    const start = words[at + 1] ?? 0;
    if (start > 4 * at && start < last) return { first: Math.ceil((start + 8) / ALIGNMENT) * ALIGNMENT - 8, last };
  }
  return undefined;
}

/**
 * Zeroes what was freed before the snapshot: mostly the parser's leavings, which would otherwise ship in the file.
 * Throws unless the blocks run unbroken from the heap's start to its end.
 */
export function zeroFreedMemory(memory: Uint8Array): void {
  const words = new Uint32Array(memory.buffer, memory.byteOffset, memory.length / 4);
  const heap = findHeap(words);
  if (!heap) throw new Error("the engine's heap is not laid out as dlmalloc's is");
  let block = heap.first;
  while (block < heap.last) {
    const head = words[block / 4 + 1] ?? 0;
    const next = block + head - (head % 8);
    const isFree = (head & IN_USE) === 0;
    const nextSaysFree = ((words[next / 4 + 1] ?? 0) & PREVIOUS_IN_USE) === 0;
    if (next <= block || isFree !== nextSaysFree || (isFree && words[next / 4] !== next - block)) break;
    if (isFree) memory.fill(0, block + FREE_HEADER, next);
    block = next;
  }
  if (block !== heap.last) throw new Error(`the engine's heap is broken at ${block}`);
  memory.fill(0, block + FREE_HEADER, memory.length - FOOTER);
}
