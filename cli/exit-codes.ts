import { PatchbayError } from '../sdk/index.ts';
import { LaterFormat } from '../sdk/records/record-file.ts';

export const EXIT = { failed: 1, input: 2, account: 3, notFound: 4, temporary: 5, unsupported: 6 } as const;

export const EXIT_HELP = `Exit codes:
  1  the provider or the program failed      4  no such voice, model, collection or record
  2  a wrong argument, file or setting       5  a rate limit or network fault; try again
  3  credentials, permission or quota        6  the provider does not support it`;

/** An error of the command's own, with the exit code that it calls for. */
export class CommandError extends Error {
  readonly exitCode: number;

  constructor(message: string, exitCode: number = EXIT.input) {
    super(message);
    this.exitCode = exitCode;
  }
}

const BY_TAG: readonly (readonly [RegExp, number])[] = [
  [/^(invalid-|text-too-long|dimension-mismatch|already-exists)/, EXIT.input],
  [/^(unauthorized|quota-exceeded|insufficient-credits)|access-denied$/, EXIT.account],
  [/not-found$/, EXIT.notFound],
  [/^(rate-limited|network-error|connection-error)|unavailable$/, EXIT.temporary],
  [/^unsupported-/, EXIT.unsupported],
];

export function exitCodeOf(thrown: unknown): number {
  if (thrown instanceof CommandError) return thrown.exitCode;
  if (thrown instanceof LaterFormat) return EXIT.input;
  if (!(thrown instanceof PatchbayError)) return EXIT.failed;
  return BY_TAG.find(([pattern]) => pattern.test(thrown.code))?.[1] ?? EXIT.failed;
}
