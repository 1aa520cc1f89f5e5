import ISO6391 from 'iso-639-1';
import { primaryLanguage } from './language.ts';

export interface LanguageNames {
  readonly name: string;
  readonly nativeName: string;
}

/** Codes that speech vendors use and ISO 639-1 lacks or has retired. */
const OTHERS: ReadonlyMap<string, readonly [name: string, nativeName: string]> = new Map([
  ['arb', ['Standard Arabic', 'العربية الفصحى']],
  ['ast', ['Asturian', 'asturianu']],
  ['ceb', ['Cebuano', 'Sinugboanon']],
  ['ckb', ['Central Kurdish', 'کوردیی ناوەندی']],
  ['cmn', ['Mandarin Chinese', '普通话']],
  ['fil', ['Filipino', 'Filipino']],
  ['haw', ['Hawaiian', 'ʻŌlelo Hawaiʻi']],
  ['iw', ['Hebrew', 'עברית']],
  ['jw', ['Javanese', 'basa Jawa']],
  ['kab', ['Kabyle', 'Taqbaylit']],
  ['kok', ['Konkani', 'कोंकणी']],
  ['mai', ['Maithili', 'मैथिली']],
  ['nso', ['Northern Sotho', 'Sesotho sa Leboa']],
  ['und', ['Undetermined', 'Undetermined']],
  ['wuu', ['Wu Chinese', '吴语']],
  ['yue', ['Cantonese', '粵語']],
]);

/** `de-AT` is "German (AT)" and "Deutsch (AT)". A language that is not known goes by its tag. */
export function languageNames(tag: string): LanguageNames {
  const primary = primaryLanguage(tag);
  const [name, nativeName] = OTHERS.get(primary) ?? [ISO6391.getName(primary), ISO6391.getNativeName(primary)];
  if (!name) return { name: tag, nativeName: tag };
  const variety = tag === primary ? '' : ` (${tag.slice(primary.length + 1)})`;
  return { name: name + variety, nativeName: nativeName + variety };
}
