import { turn } from '../wasi/reactor.ts';
import { wrapFunctions } from '../wrap-functions.ts';
import { runJobs } from './jobs.ts';
import { convert, type Signature, type Signatures } from './values.ts';

let inCall = false;

function settle(work: unknown, { result, error }: Signature): unknown {
  let outcome: PromiseSettledResult<unknown> | undefined;
  void Promise.allSettled([work]).then((outcomes) => {
    [outcome] = outcomes;
  });
  do runJobs();
  while (turn(outcome !== undefined));
  if (outcome?.status === 'rejected') throw convert(error, outcome.reason, 'out');
  return convert(result, outcome?.value, 'out');
}

/** Makes each exported function and method take jco's values, and return only when its promise has settled. */
export function adaptExports(interfaces: Readonly<Record<string, object>>, signatures: Signatures): void {
  for (const [name, functions] of Object.entries(interfaces)) {
    wrapFunctions([functions], (call, args, member) => {
      const signature = signatures[name]?.[member];
      // A resource's methods are also called by our own code, which expects their promises.
      if (inCall || !signature) return call(args);
      inCall = true;
      try {
        return settle(call(args.map((arg, at) => convert(signature.params[at], arg, 'in'))), signature);
      } finally {
        inCall = false;
      }
    });
  }
}
