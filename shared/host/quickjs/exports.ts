import { wrapFunctions } from '../../runtime/wrap-functions.ts';
import { turn } from '../wasi/reactor.ts';
import { liftArgument } from './arguments.ts';
import { runJobs } from './jobs.ts';

let inCall = false;

function settle(work: unknown): unknown {
  let outcome: PromiseSettledResult<unknown> | undefined;
  void Promise.allSettled([work]).then((outcomes) => {
    [outcome] = outcomes;
  });
  do runJobs();
  while (turn(outcome !== undefined));
  if (outcome?.status === 'rejected') throw outcome.reason;
  return outcome?.value;
}

/** Makes each exported function and method take jco's values, and return only when its promise has settled. */
export function adaptExports(interfaces: Readonly<Record<string, object>>): void {
  wrapFunctions(Object.values(interfaces), (call, args) => {
    // A resource's methods are also called by our own code, which expects their promises.
    if (inCall) return call(args);
    inCall = true;
    try {
      return settle(call(args.map(liftArgument)));
    } finally {
      inCall = false;
    }
  });
}
