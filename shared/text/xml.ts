const ESCAPES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&apos;',
};
const NAMED = new Map(Object.entries(ESCAPES).map(([character, entity]) => [entity, character]));

const FORBIDDEN = String.raw`\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff`;
/** Characters that XML cannot hold in any form. */
export const NOT_XML = new RegExp(`[${FORBIDDEN}]`);
export const NEEDS_ESCAPE = new RegExp(`[&<>"'${FORBIDDEN}]`, 'g');

/** Safe as content and as an attribute's value. What XML cannot hold becomes a space. */
export function escapeXml(text: string): string {
  return text.replace(NEEDS_ESCAPE, (character) => ESCAPES[character] ?? ' ');
}

/** One of the five named references or a numeric one; `undefined` for anything else. */
export function decodeReference(reference: string): string | undefined {
  const [, decimal, hex] = /^&#(?:(\d{1,7})|x([\da-fA-F]{1,6}));$/.exec(reference) ?? [];
  if (!decimal && !hex) return NAMED.get(reference);
  const code = hex ? Number.parseInt(hex, 16) : Number(decimal);
  const character = code <= 0x10ffff ? String.fromCodePoint(code) : '\0';
  return NOT_XML.test(character) || !character.isWellFormed() ? undefined : character;
}

/** The text of the first element of this name, in a reply that is known to be simple. */
export function elementText(xml: string, name: string): string | undefined {
  const content = new RegExp(`<${name}>([^<]*)</${name}>`).exec(xml)?.[1];
  return content?.replace(/&[^;]*;/g, (reference) => decodeReference(reference) ?? reference);
}
