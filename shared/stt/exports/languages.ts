import type * as Wit from 'golem:stt/languages@1.0.0';
import type { Implementation } from '../../runtime/exports.ts';
import { parseLanguage } from '../../text/language.ts';
import { languageNames } from '../../text/language-names.ts';
import type { SttContext } from '../context.ts';

export function languagesExport(context: SttContext): Implementation<typeof Wit> {
  return { listLanguages: () => context.call(() => listLanguages(context)) };
}

async function listLanguages({ durable, provider }: SttContext): Promise<Wit.LanguageInfo[]> {
  const codes = await durable({ name: 'golem:stt/languages::list-languages', kind: 'read', args: {} }, async (io) => {
    const listed = await provider.languages.list(io);
    return [...new Set(listed.flatMap((code) => parseLanguage(code) ?? []))].sort();
  });
  return codes.map((code) => ({ code, ...languageNames(code) }));
}
