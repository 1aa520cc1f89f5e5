import { Failure } from '../errors/failure.ts';
import { decodeReference } from './xml.ts';

export type Attributes = ReadonlyMap<string, string>;

export type Token = { readonly source: string } & (
  | { readonly kind: 'text'; readonly text: string; readonly skip: number }
  | { readonly kind: 'open' | 'empty'; readonly name: string; readonly attributes: Attributes }
  | { readonly kind: 'close'; readonly name: string }
  | { readonly kind: 'ignored' }
);

export const LONGEST_TAG = 8192;

const NAME = String.raw`[A-Za-z_][\w.:-]*`;
const SPACE = String.raw`[ \t\r\n]`;
const ATTRIBUTE = `${SPACE}+(${NAME})${SPACE}*=${SPACE}*(?:"([^"<]*)"|'([^'<]*)')`;
const ATTRIBUTES = new RegExp(ATTRIBUTE, 'g');
const OPEN = new RegExp(`^<(${NAME})((?:${ATTRIBUTE})*)${SPACE}*/?>$`);
const CLOSE = new RegExp(`^</(${NAME})${SPACE}*>$`);
const WHOLE_TAG = /^<(?:[^<>"']|"[^"<]*"|'[^'<]*')*>/;
const TEXT = /[^<&]+/y;
const REFERENCE = /&[#\w]{0,32};?/y;
const ENCLOSED = [
  ['<!--', '-->'],
  ['<![CDATA[', ']]>'],
  ['<?', '?>'],
] as const;

export function invalidSsml(reason: string): Failure {
  return new Failure('invalid-ssml', reason);
}

/** The token at `index`, or `undefined` if the input ends in the middle of it. */
export function tokenAt(input: string, index: number): Token | undefined {
  if (input[index] === '<') return markupAt(input, index);
  const pattern = input[index] === '&' ? REFERENCE : TEXT;
  pattern.lastIndex = index;
  const source = pattern.exec(input)?.[0] ?? '';
  if (pattern === TEXT) return { kind: 'text', source, text: source, skip: 0 };
  if (!source.endsWith(';') && index + source.length === input.length) return undefined;
  return { kind: 'text', source, text: decoded(source), skip: 0 };
}

function markupAt(input: string, index: number): Token | undefined {
  for (const [start, end] of ENCLOSED) {
    if (!input.startsWith(start, index)) continue;
    const last = input.indexOf(end, index + start.length);
    if (last < 0) return undefined;
    const source = input.slice(index, last + end.length);
    if (end !== ']]>') return { kind: 'ignored', source };
    return { kind: 'text', source, text: input.slice(index + start.length, last), skip: start.length };
  }
  const window = input.slice(index, index + LONGEST_TAG);
  if (window.startsWith('<!DOCTYPE')) throw invalidSsml('a DOCTYPE is not accepted, and entities are never expanded');
  const source = WHOLE_TAG.exec(window)?.[0];
  if (source === undefined && window.length < LONGEST_TAG && !window.includes('<', 1)) return undefined;
  const closed = source && CLOSE.exec(source)?.[1];
  if (source && closed) return { kind: 'close', source, name: closed };
  const [, name, attributes = ''] = OPEN.exec(source ?? '') ?? [];
  if (!source || !name) throw invalidSsml(`${quote(source ?? window)} is not a tag; write a < in text as &lt;`);
  return { kind: source.endsWith('/>') ? 'empty' : 'open', source, name, attributes: attributesOf(attributes) };
}

function attributesOf(source: string): Attributes {
  const attributes = new Map<string, string>();
  for (const [, name = '', double, single] of source.matchAll(ATTRIBUTES)) {
    if (attributes.has(name)) throw invalidSsml(`the attribute ${name} is given twice`);
    attributes.set(name, (double ?? single ?? '').replace(/&[#\w]*;?/g, decoded));
  }
  return attributes;
}

function decoded(reference: string): string {
  const character = decodeReference(reference);
  if (character === undefined) throw invalidSsml(`${quote(reference)} is not a known reference; write & as &amp;`);
  return character;
}

export function quote(source: string): string {
  return JSON.stringify(source.slice(0, 40).toWellFormed());
}
