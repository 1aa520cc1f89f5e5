import { checkLanguage, commonName, languagesMatch } from '../../text/language.ts';
import type { Atom, Script } from '../../text/script.ts';
import { occurrences, substitute } from '../../text/substitute.ts';
import { escapeXml } from '../../text/xml.ts';
import type { SynthesisSettings } from '../speech/settings.ts';
import type { Entry, Lexicons, StoredLexicon } from './entries.ts';

export interface Applied {
  readonly script: Script;
  /** Newest first. */
  readonly lexicons: readonly StoredLexicon[];
  readonly pronunciations: ReadonlyMap<string, string>;
  readonly warnings: readonly string[];
}

/**
 * Names the lexicons that the vendor holds, and works the others into the text. A newer lexicon goes before an older.
 * `asked` is the caller's language, and `spoken` the one that will be sent.
 */
export function applyLexicons(
  { provider, abilities, requestSettings }: SynthesisSettings,
  lexicons: Lexicons,
  script: Script,
  asked: string | undefined,
  spoken: string | undefined,
): Applied {
  const named = asked === undefined ? undefined : checkLanguage(asked);
  const language = commonName((named?.includes('-') ? named : spoken) ?? requestSettings.voice.language);
  const { most = 0, exactLanguage = false } = provider.lexicons ?? {};
  const stored: StoredLexicon[] = [];
  const pronunciations = new Map<string, string>();
  const atoms = new Map<string, Atom>();
  const warnings: string[] = [];
  const settled = new Set<string>();

  for (const lexicon of [...lexicons.values()].reverse()) {
    if (language !== 'und' && !languagesMatch(commonName(lexicon.language), language)) continue;
    const used = lexicon.entries.filter(({ word }) => !settled.has(word) && occurrences(script.text, word).length > 0);
    for (const { word } of used) settled.add(word);
    const { ref } = lexicon;
    if (ref && stored.length < most && (!exactLanguage || lexicon.language === spoken)) {
      if (lexicon.entries.length > 0) stored.push({ ...lexicon, ref });
      continue;
    }
    for (const entry of used) {
      if (entry.isIpa && abilities.ipaInRequest) pronunciations.set(entry.word, entry.sound);
      else if (!entry.isIpa || abilities.ssml) atoms.set(entry.word, atomFor(entry));
      else
        warnings.push(`the voice ${requestSettings.voice.id} cannot take IPA for "${entry.word}"; give a respelling`);
    }
  }
  return { script: substitute(script, atoms), lexicons: stored, pronunciations, warnings };
}

function atomFor({ word, sound, isIpa }: Entry): Atom {
  if (!isIpa) return { name: 'sub', xml: escapeXml(sound), spoken: sound };
  const xml = `<phoneme alphabet="ipa" ph="${escapeXml(sound)}">${escapeXml(word)}</phoneme>`;
  return { name: 'phoneme', xml, spoken: word };
}
