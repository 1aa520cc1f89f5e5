import { IS_COMPILED } from './engine.ts';

/**
 * Frees the whole buffer under each part at once, and leaves the parts empty. The engine lets garbage grow to several
 * times the live data before it collects, and a component's memory never shrinks.
 */
export function release(parts: readonly Uint8Array[]): void {
  // Those engines collect in good time, and a socket of theirs may still be sending these bytes.
  if (IS_COMPILED) return;
  for (const { buffer } of parts) if ('transfer' in buffer && !buffer.detached) buffer.transfer(0);
}
