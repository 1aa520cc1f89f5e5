const LONGEST = 400;
const LONGEST_TEXT = 60;
const MOST_ITEMS = 3;
const DEEPEST = 4;

/** A step's arguments on one short line, for people to read. Audio and vectors appear only as sizes. */
export function summarize(args: object): string {
  return cut(fields(args, 0), LONGEST);
}

function fields(record: object, depth: number): string {
  return Object.entries(record)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}: ${show(value, depth + 1)}`)
    .join(', ');
}

function show(value: unknown, depth: number): string {
  if (typeof value === 'string') return JSON.stringify(cut(value, LONGEST_TEXT));
  if (typeof value !== 'object' || value === null) return String(value);
  if (ArrayBuffer.isView(value) && 'length' in value) {
    return `<${value.length} ${value.length === value.byteLength ? 'bytes' : 'numbers'}>`;
  }
  if (Array.isArray(value)) {
    if (value.length > MOST_ITEMS || depth >= DEEPEST) return `<${value.length} items>`;
    return `[${value.map((item) => show(item, depth + 1)).join(', ')}]`;
  }
  if ('tag' in value) return 'val' in value ? `${value.tag}(${show(value.val, depth)})` : String(value.tag);
  return depth >= DEEPEST ? '{…}' : `{${fields(value, depth)}}`;
}

function cut(text: string, longest: number): string {
  return text.length > longest ? `${text.slice(0, longest).toWellFormed()}…` : text;
}
