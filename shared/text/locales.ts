import { primaryLanguage } from './language.ts';

/** One locale for each language, for vendors that want a region: mostly the one with the most speakers. */
export const USUAL_LOCALES: readonly string[] = `
  af-ZA am-ET ar-SA az-AZ bg-BG bn-IN bs-BA ca-ES cs-CZ cy-GB da-DK de-DE el-GR en-US es-ES et-EE eu-ES fa-IR fi-FI
  fil-PH fr-FR ga-IE gl-ES gu-IN he-IL hi-IN hr-HR hu-HU hy-AM id-ID is-IS it-IT ja-JP jv-ID ka-GE kk-KZ km-KH kn-IN
  ko-KR lo-LA lt-LT lv-LV mk-MK ml-IN mn-MN mr-IN ms-MY mt-MT my-MM nb-NO ne-NP nl-NL no-NO pa-IN pl-PL ps-AF pt-BR
  ro-RO ru-RU si-LK sk-SK sl-SI so-SO sq-AL sr-RS su-ID sv-SE sw-KE ta-IN te-IN th-TH tr-TR uk-UA ur-IN uz-UZ vi-VN
  zh-CN zu-ZA`
  .trim()
  .split(/\s+/);

/** Gives a bare language such as `en` its usual region. Any other tag is left for the vendor to judge. */
export function withRegion(tag: string): string {
  return USUAL_LOCALES.find((locale) => primaryLanguage(locale) === tag) ?? tag;
}
