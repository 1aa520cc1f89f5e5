const ALL_BUT_BRACKETS = /"[^"\\]*(?:\\.[^"\\]*)*"?|[^"[\]{}]+/gs;

/** How deeply the brackets of JSON text nest, without parsing it. */
export function jsonDepth(text: string): number {
  let [depth, deepest] = [0, 0];
  for (const bracket of text.replace(ALL_BUT_BRACKETS, '')) {
    depth += bracket === '[' || bracket === '{' ? 1 : -1;
    if (depth > deepest) deepest = depth;
  }
  return deepest;
}
