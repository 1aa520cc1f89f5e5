import { shortest } from '../../sdk/common/results.ts';

/** 64-bit integers become numbers where that is exact, and lists of numbers plain arrays. */
export function toJsonText(value: unknown, indent = 2): string {
  function plain(_key: string, item: unknown): unknown {
    if (typeof item === 'bigint') return Number.isSafeInteger(Number(item)) ? Number(item) : String(item);
    return typeof item === 'number' ? shortest(item) : item;
  }
  return JSON.stringify(value, plain, indent);
}

export function table(rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) => row.map((cell) => cell.replace(/\p{Cc}+/gu, ' ')));
  const widths = cells.reduce<number[]>(
    (most, row) => row.map((cell, column) => Math.max(cell.length, most[column] ?? 0)),
    [],
  );
  return cells
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}
