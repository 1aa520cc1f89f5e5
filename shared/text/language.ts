import { Failure } from '../errors/failure.ts';

const WELL_FORMED = /^[a-z]{2,8}(-[a-z\d]{1,8})*$/;

/** A BCP 47 tag in its usual spelling, from any letter case and with `_` for `-`; `undefined` if it is not one. */
export function parseLanguage(text: string): string | undefined {
  const tag = text.trim().toLowerCase().replaceAll('_', '-');
  if (!WELL_FORMED.test(tag)) return undefined;
  return tag
    .split('-')
    .map((part, index) => {
      if (index > 0 && part.length === 2) return part.toUpperCase();
      return index > 0 && /^[a-z]{4}$/.test(part) ? part.charAt(0).toUpperCase() + part.slice(1) : part;
    })
    .join('-');
}

export function checkLanguage(text: string): string {
  const tag = parseLanguage(text);
  if (tag) return tag;
  throw new Failure('unsupported-language', `${JSON.stringify(text.slice(0, 40))} is not a language tag such as en-US`);
}

export function primaryLanguage(tag: string): string {
  return tag.split('-', 1)[0] ?? tag;
}

/** Whether one tag is the other or a narrower form of it, as `en-GB` is of `en`. */
export function languagesMatch(a: string, b: string): boolean {
  return `${a}-`.startsWith(`${b}-`) || `${b}-`.startsWith(`${a}-`);
}

/** Vendors name these languages by a member of the family, where callers name the family. */
const FAMILIES = new Map(Object.entries({ arb: 'ar', cmn: 'zh', nb: 'no' }));

/** The tag under its commonest name, for comparing: `cmn-CN` is `zh-CN`. */
export function commonName(tag: string): string {
  return tag.replace(/^[a-z]+/, (primary) => FAMILIES.get(primary) ?? primary);
}
