import { setMaxListeners } from 'node:events';
import type { CallScope, ScopedExports } from '../../shared/runtime/call-scope.ts';
import { type Backend, type Channel, clientClosed, Endings, type Work } from '../common/backend.ts';
import { onAbort } from '../common/signals.ts';
import { toLibraryError } from '../common/wit-error.ts';
import type { ClientHost } from './client-host.ts';

/** How long `close` lets stopped calls remove what they had made at the vendor. */
const GRACE_MS = 5000;

/** Runs a provider's sources in this process. */
export function inProcess<Exports>(exportsFor: ScopedExports<Exports>, { host, close }: ClientHost): Backend<Exports> {
  const running = new Map<Promise<unknown>, (reason: unknown) => void>();
  const endings = new Endings();
  let isClosed = false;

  function open(given: Omit<CallScope, 'signal'> = {}): Channel<Exports> {
    const active = new Set<Promise<unknown>>();
    let controller = newController();
    const scope: CallScope = { ...given, signal: controller.signal };
    const exports = exportsFor(scope);

    /** Work that was stopped must see its own signal to the end, and only then can the channel have a new one. */
    async function renew(stopped: readonly Promise<unknown>[]): Promise<void> {
      await Promise.allSettled(stopped);
      if (controller.signal.aborted) controller = newController();
      scope.signal = controller.signal;
    }

    function run<T>(signal: AbortSignal | undefined, work: Work<Exports, T>): Promise<T> {
      if (isClosed) return Promise.reject(clientClosed());
      if (signal?.aborted) return Promise.reject(signal.reason);
      return new Promise((resolve, reject) => {
        // The caller hears at once, while the work goes on to tidy up.
        const stop = (reason: unknown): void => {
          reject(reason);
          controller.abort();
        };
        const unlisten = onAbort(signal, stop);
        const earlier = controller.signal.aborted ? [...active] : undefined;
        const outcome = (async (): Promise<T> => {
          await (earlier ? renew(earlier) : host.breathe?.());
          if (signal?.aborted || isClosed) throw signal?.reason;
          return work(exports, controller.signal);
        })();
        const end = (): void => {
          active.delete(outcome);
          running.delete(outcome);
          unlisten();
        };
        active.add(outcome);
        running.set(outcome, stop);
        outcome.then(end, end);
        outcome.then(resolve, (thrown: unknown) => reject(toLibraryError(thrown)));
      });
    }

    return { run, interrupt: () => controller.abort() };
  }

  return {
    open,
    breathe: host.breathe,
    onClose: (end) => endings.add(end),
    async close() {
      isClosed = true;
      for (const stop of running.values()) stop(clientClosed());
      const patience = new AbortController();
      const tidying = Promise.allSettled([...running.keys(), endings.run()]);
      await Promise.race([tidying, host.clock.sleep(GRACE_MS, patience.signal)]);
      patience.abort();
      await close();
    },
  };
}

function newController(): AbortController {
  const controller = new AbortController();
  // Each of a call's requests listens, and there may be more than the ten at which Node warns.
  setMaxListeners(0, controller.signal);
  return controller;
}
