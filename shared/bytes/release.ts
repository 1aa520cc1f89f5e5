/**
 * Frees the whole buffer under each part at once, and leaves the parts empty. The engine lets garbage grow to several
 * times the live data before it collects, and a component's memory never shrinks.
 */
export function release(parts: readonly Uint8Array[]): void {
  // Node 20 has no `transfer`, and no need of it.
  for (const { buffer } of parts) if ('transfer' in buffer && !buffer.detached) buffer.transfer(0);
}
