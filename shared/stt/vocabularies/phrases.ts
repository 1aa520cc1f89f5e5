import { Failure } from '../../errors/failure.ts';
import { LIMITS } from '../limits.ts';

/** Each phrase on one line, with blanks and repeats left out. */
export function checkPhrases(phrases: readonly string[]): string[] {
  if (phrases.length > LIMITS.phrases) {
    throw new Failure('invalid-input', `there are ${phrases.length} phrases, and the limit is ${LIMITS.phrases}`);
  }
  const tidied = phrases.map((phrase) => phrase.replace(/[^!-~\u00a1-\uffff]+/g, ' ').trim());
  const long = tidied.find(
    (phrase) => phrase.length > LIMITS.phraseLength && [...phrase.slice(0, 1000)].length > LIMITS.phraseLength,
  );
  if (long) {
    const start = JSON.stringify(long.slice(0, 30));
    throw new Failure('invalid-input', `the phrase that begins ${start} is over ${LIMITS.phraseLength} characters`);
  }
  return [...new Set(tidied.filter(Boolean))];
}
