import type { LanguageInfo } from 'golem:stt/languages@1.0.0';
import { parseLanguage } from '../text/language.ts';
import { languageNames } from '../text/language-names.ts';
import type { SttContext } from './context.ts';

export async function listLanguages({ durable, provider }: SttContext): Promise<LanguageInfo[]> {
  const codes = await durable({ name: 'golem:stt/languages::list-languages', kind: 'read', args: {} }, async (live) => {
    const listed = await provider.languages.list(live);
    return [...new Set(listed.flatMap((code) => parseLanguage(code) ?? []))].sort();
  });
  return codes.map((code) => ({ code, ...languageNames(code) }));
}
