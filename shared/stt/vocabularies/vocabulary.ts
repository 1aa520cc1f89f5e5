import type * as Wit from 'golem:stt/vocabularies@1.0.0';
import { Failure } from '../../errors/failure.ts';
import type { Implementation } from '../../runtime/exports.ts';
import { takingTurns } from '../../runtime/turns.ts';
import type { SttContext } from '../context.ts';
import { LIMITS } from '../limits.ts';
import type { VocabularyStore } from '../provider.ts';
import { checkPhrases } from './phrases.ts';
import { removalStep, storeVocabulary } from './stored.ts';

/** The phrases live in the handle. A vendor that must store them gets them at their first use in each language. */
export class Vocabulary implements Implementation<Wit.Vocabulary> {
  readonly #context: SttContext;
  readonly #name: string;
  readonly #phrases: string[];
  readonly #storedNames = new Map<string, string>();
  readonly #inTurn = takingTurns();
  #deleted = false;

  constructor(context: SttContext, name: string, phrases: readonly string[]) {
    if (name.trim() === '' || name.length > LIMITS.nameLength) {
      throw new Failure('invalid-input', `a vocabulary needs a name of 1 to ${LIMITS.nameLength} characters`);
    }
    this.#context = context;
    this.#name = name;
    this.#phrases = checkPhrases(phrases);
    if (this.#phrases.length === 0) throw new Failure('invalid-input', 'a vocabulary needs at least one phrase');
  }

  getName(): string {
    return this.#name;
  }

  getPhrases(): string[] {
    return [...this.#phrases];
  }

  delete(): Promise<void> {
    const { call, durable, provider } = this.#context;
    return call(async () => {
      for (const [language, name] of this.#storedNames) {
        await durable(removalStep(name), (io) => provider.vocabularies?.remove(io, name));
        this.#storedNames.delete(language);
      }
      this.#deleted = true;
    });
  }

  usablePhrases(): readonly string[] {
    if (this.#deleted) throw new Failure('not-found', `the vocabulary ${JSON.stringify(this.#name)} has been deleted`);
    return this.#phrases;
  }

  /** Stored by the first call that needs it, in that call's own context. */
  storedIn(context: SttContext, store: VocabularyStore, language: string): Promise<string> {
    return this.#inTurn(async () => {
      const name = this.#storedNames.get(language) ?? (await storeVocabulary(context, store, language, this.#phrases));
      this.#storedNames.set(language, name);
      return name;
    });
  }
}
