const controller = new AbortController();

/** Fires at Ctrl-C, or when the command is told to end. */
export const signal: AbortSignal = controller.signal;

/** How long the work has to remove a partial file and to close its store. */
const GRACE_MS = 2000;

/** Runs the work. If it is interrupted, the process then ends by that very signal, as a shell expects. */
export async function interruptibly(work: () => Promise<void>): Promise<void> {
  let end: (() => void) | undefined;
  for (const name of ['SIGINT', 'SIGTERM'] as const) {
    // Once only, so that a second Ctrl-C ends the process at once.
    process.once(name, () => {
      end = () => void process.kill(process.pid, name);
      setTimeout(end, GRACE_MS);
      controller.abort();
    });
  }
  await work();
  end?.();
}
