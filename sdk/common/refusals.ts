import { Failure } from '../../shared/errors/failure.ts';
import { type ErrorTable, toWitError } from '../../shared/runtime/exports.ts';
import { type ErrorCode, PatchbayError } from './error.ts';
import type { WitError } from './wit-error.ts';

// A value of the right type may still break a provider's rule. The interfaces' errors do not say whose value it was.

/** Runs a rule that all providers share, before anything is sent. The error is the provider's own, with the argument. */
export type Rule = <T>(argument: string, rule: () => T) => T;

export function ruleFor(errors: ErrorTable<WitError>): Rule {
  return (argument, rule) => {
    try {
      return rule();
    } catch (thrown) {
      if (!(thrown instanceof Failure)) throw thrown;
      const cause = toWitError(errors, thrown);
      throw new PatchbayError(cause.tag, thrown.message, { argument, cause });
    }
  };
}

/**
 * The arguments that a provider's refusal may be about: by how its reason begins, or else by its code.
 * A released reason keeps its words, since a replay must give the same error.
 */
export interface Suspects {
  readonly byOpening?: Readonly<Record<string, string>>;
  readonly byCode?: Readonly<Partial<Record<ErrorCode, string | undefined>>>;
}

/** For the `catch` of a call, where only the provider can judge a value. */
export function naming({ byOpening = {}, byCode = {} }: Suspects): (thrown: unknown) => never {
  return (thrown) => {
    if (!(thrown instanceof PatchbayError) || thrown.argument !== undefined) throw thrown;
    const { code, message } = thrown;
    const [, argument = byCode[code]] =
      Object.entries(byOpening).find(([opening]) => message.startsWith(`${code}: ${opening}`)) ?? [];
    throw argument === undefined ? thrown : Object.assign(thrown, { argument });
  };
}
