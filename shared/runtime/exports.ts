import { Failure, type FailureKind, toFailure } from '../errors/failure.ts';
import { ReplayError } from '../errors/replay-error.ts';
import type { Instance } from './step-context.ts';

/** A capability's one table from failures to the cases of its WIT error. */
export interface ErrorTable<WitError> {
  readonly kinds: Partial<Record<FailureKind, (failure: Failure) => WitError>>;
  readonly otherwise: (failure: Failure) => WitError;
}

export function toWitError<WitError>({ kinds, otherwise }: ErrorTable<WitError>, failure: Failure): WitError {
  return (kinds[failure.kind] ?? otherwise)(failure);
}

/** A table row for a case that carries the message. */
export function withMessage<const Tag extends string>(tag: Tag): (failure: Failure) => { tag: Tag; val: string } {
  return (failure) => ({ tag, val: failure.text.toWellFormed() });
}

/** Runs the body of an exported function that returns a WIT `result`. */
export type Call = <T>(body: () => Promise<T> | T) => Promise<T>;

export function exportBoundary<WitError>({ name, host, secrets }: Instance, table: ErrorTable<WitError>): Call {
  return (body) =>
    host.run(async () => {
      try {
        return await body();
      } catch (thrown) {
        // Carrying on from a journal that belongs to other calls would hand out wrong results, so this one traps.
        if (thrown instanceof ReplayError) {
          host.log(`ERROR ${name}: ${thrown.message}`);
          throw thrown;
        }
        const failure = secrets.hideIn(toFailure(thrown));
        const error = toWitError(table, failure);
        // The bindings pass over this member. It gives the library the message, which some cases have no room for.
        throw typeof error === 'object' ? Object.defineProperty(error, 'failure', { value: failure }) : error;
      }
    });
}

/** A generated WIT interface or resource as we implement it: any function may be `async`, also on what it returns. */
export type Implementation<Generated> = {
  [Name in keyof Generated as Exclude<Name, symbol>]: Generated[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Returned<Result> | Promise<Returned<Result>>
    : unknown;
};

type Returned<Result> = [Result] extends [ArrayBufferView | readonly unknown[] | string | number | boolean | bigint]
  ? Result
  : [Extract<Result[keyof Result], (...args: never[]) => unknown>] extends [never]
    ? Result
    : Implementation<Result>;

/** A borrowed handle arrives as the object that we handed out, though its generated type does not say so. */
export function own<Resource>(handle: unknown, type: abstract new (...args: never[]) => Resource): Resource {
  if (handle instanceof type) return handle;
  throw new Failure('invalid-input', 'the handle was not made by this component');
}
