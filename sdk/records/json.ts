import { LosslessNumber, parse, stringify } from 'lossless-json';

// JSON whose numbers keep their spelling, since `JSON.parse` rounds long integers and cannot tell 1 from 1.0.

export type Fields = Readonly<Record<string, unknown>>;

export function isFields(json: unknown): json is Fields {
  return typeof json === 'object' && json !== null && !Array.isArray(json) && !(json instanceof LosslessNumber);
}

// The parser assigns keys, and assigning `__proto__` would lose it. It gains a mark that no valid text can hold.
const PROTO = /(?<=[{,]\s*)"__proto__"(?=\s*:)/g;
const MARKED = '\udead__proto__';

function unmark(_key: string, value: unknown): unknown {
  if (!isFields(value) || !Object.hasOwn(value, MARKED)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key === MARKED ? '__proto__' : key, item]));
}

/** An escape for half of a surrogate pair becomes U+FFFD, since no store can hold such text. */
function wholeCharacters(text: string): string {
  if (!/\\ud[89a-f]/i.test(text)) return text;
  return text.replace(/\\ud[89ab]..\\ud[c-f]..|(\\ud[89a-f]..)|\\./gi, (all, half?: string) =>
    half ? '\\ufffd' : all,
  );
}

export function parseJson(given: string): unknown {
  const text = wholeCharacters(given);
  return text.includes('"__proto__"') ? parse(text.replace(PROTO, `"${MARKED}"`), unmark) : parse(text);
}

export function stringifyJson(json: unknown): string {
  return stringify(json) ?? 'null';
}

export function numberOf(json: unknown, name: string): number {
  if (json instanceof LosslessNumber) return Number(json.value);
  throw new Error(`${name} must be a number, not ${stringifyJson(json).slice(0, 40)}`);
}

export function wholeNumberOf(json: unknown, name: string): number {
  const value = numberOf(json, name);
  if (value >>> 0 === value) return value;
  throw new Error(`${name} must be a whole number, not ${value}`);
}

export function listOf(json: unknown, name: string): unknown[] {
  if (Array.isArray(json)) return json;
  throw new Error(`${name} must be a list`);
}

export function fieldsOf(json: unknown, name: string): Fields {
  if (isFields(json)) return json;
  throw new Error(`${name} must be an object`);
}

export function optionalText(json: unknown, name: string): string | undefined {
  if (json === undefined || json === null || typeof json === 'string') return json ?? undefined;
  throw new Error(`${name} must be text`);
}
