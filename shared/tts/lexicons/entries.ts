import type { PronunciationEntry } from 'golem:tts/advanced@1.0.0';
import { Failure } from '../../errors/failure.ts';
import { escapeXml, NOT_XML } from '../../text/xml.ts';
import { LIMITS } from '../limits.ts';

export interface Entry {
  readonly word: string;
  /** IPA without its slashes, or a respelling. */
  readonly sound: string;
  readonly isIpa: boolean;
  readonly partOfSpeech?: string | undefined;
}

export interface LexiconContent {
  readonly name: string;
  readonly language: string;
  readonly entries: readonly Entry[];
}

/** Where the vendor keeps a lexicon, as the journal stores it. */
export interface LexiconRef {
  readonly id: string;
  readonly version?: string | undefined;
}

export interface StoredLexicon extends LexiconContent {
  readonly ref: LexiconRef;
}

export interface Lexicon extends LexiconContent {
  readonly ref: LexiconRef | undefined;
}

/** An instance's lexicons by name, oldest first. */
export type Lexicons = Map<string, Lexicon>;

export function checkPhrase(text: string, what: string): string {
  const phrase = text.trim();
  if (phrase === '') throw new Failure('invalid-text', `${what} is empty`);
  if (phrase.length > LIMITS.lexiconPhrase || NOT_XML.test(phrase) || /[\r\n\ufffc]/.test(phrase)) {
    throw new Failure('invalid-text', `${what} must be one line of at most ${LIMITS.lexiconPhrase} characters`);
  }
  return phrase;
}

export function toEntry({ word, pronunciation, partOfSpeech }: PronunciationEntry): Entry {
  const phrase = checkPhrase(word, 'the word');
  const ipa = /^\/(.*)\/$/s.exec(pronunciation.trim())?.[1];
  return {
    word: phrase,
    sound: checkPhrase(ipa ?? pronunciation, `the pronunciation of ${JSON.stringify(phrase)}`),
    isIpa: ipa !== undefined,
    partOfSpeech: partOfSpeech?.trim() ? checkPhrase(partOfSpeech, 'the part of speech') : undefined,
  };
}

/** A W3C Pronunciation Lexicon. */
export function toPls(language: string, entries: readonly Entry[]): string {
  const lexemes = entries.map(({ word, sound, isIpa, partOfSpeech }) => {
    const role = partOfSpeech ? ` role="${partOfSpeech.replace(/[^\w.-]+|^(?=[\d.-])/g, '_')}"` : '';
    const kind = isIpa ? 'phoneme' : 'alias';
    return `  <lexeme${role}><grapheme>${escapeXml(word)}</grapheme><${kind}>${escapeXml(sound)}</${kind}></lexeme>\n`;
  });
  const namespace = 'http://www.w3.org/2005/01/pronunciation-lexicon';
  const root = `<lexicon version="1.0" xmlns="${namespace}" alphabet="ipa" xml:lang="${escapeXml(language)}">`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n${lexemes.join('')}</lexicon>\n`;
}
