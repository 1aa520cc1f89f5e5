import { ATOM, type Atom, type Run, Script } from './script.ts';

/** Letters, digits and marks of the scripts that put spaces between words. The engine has no `\p{L}`. */
const WORD_PART =
  /[\w\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u05ff\u0620-\u0669\u066e-\u06d3\u06d5-\u0963\u0966-\u0dff\u10a0-\u1360\u1e00-\u1fff]/;

/** Where the phrase stands as whole words, in exactly this letter case. */
export function occurrences(text: string, phrase: string): number[] {
  const joined = (a: string, b: string): boolean => WORD_PART.test(a) && WORD_PART.test(b);
  const found: number[] = [];
  for (let start = text.indexOf(phrase); start >= 0; start = text.indexOf(phrase, start + 1)) {
    const end = start + phrase.length;
    if (!joined(text.charAt(start - 1), phrase.charAt(0)) && !joined(phrase.slice(-1), text.charAt(end))) {
      found.push(start);
    }
  }
  return found;
}

/** Puts atoms in place of phrases. Where phrases overlap, the first wins, and then the longest. */
export function substitute(script: Script, atoms: ReadonlyMap<string, Atom>): Script {
  const found = [...atoms].flatMap(([phrase, atom]) =>
    occurrences(script.text, phrase).map((start) => ({ start, end: start + phrase.length, atom })),
  );
  if (found.length === 0) return script;
  const chosen: typeof found = [];
  for (const match of found.sort((a, b) => a.start - b.start || b.end - a.end)) {
    if (match.start >= (chosen.at(-1)?.end ?? 0)) chosen.push(match);
  }
  const parts = script.cut(chosen.flatMap(({ start, end }) => [start, end]));
  return new Script(
    parts.flatMap(({ runs }, index): readonly Run[] => {
      const atom = index % 2 === 1 ? chosen[index >> 1]?.atom : undefined;
      return atom && runs[0] ? [{ ...runs[0], text: ATOM, atom }] : runs;
    }),
  );
}
