import { now, subscribeInstant } from 'wasi:clocks/monotonic-clock@0.2.12';
import { type Pollable, poll } from 'wasi:io/poll@0.2.12';

// The engine is built without clocks or HTTP, so its event loop cannot wait for anything. This one does.

export type WaitOutcome = 'ready' | 'timeout' | 'aborted';

interface Waiter {
  readonly pollable: Pollable | undefined;
  readonly timeoutMs: number;
  /** Set at the first poll, so that one clock read serves every new waiter. */
  deadline?: bigint;
  settle(outcome: WaitOutcome): void;
}

// Golem suspends a worker that waits 10 s or more on timers alone, and waking it repeats the call.
const LONGEST_BLOCK_NS = 5_000_000_000n;
const MOST_EMPTY_TURNS = 10_000;

const waiters = new Set<Waiter>();
const idlers: (() => void)[] = [];
let emptyTurns = 0;

/** Takes over the pollable, and has dropped it by the time that the wait ends. */
export function wait(pollable: Pollable | undefined, timeoutMs: number, signal?: AbortSignal): Promise<WaitOutcome> {
  return new Promise((resolve) => {
    const abort = (): void => waiter.settle('aborted');
    const waiter: Waiter = {
      pollable,
      timeoutMs,
      settle(outcome) {
        if (!waiters.delete(waiter)) return;
        signal?.removeEventListener('abort', abort);
        pollable?.[Symbol.dispose]();
        resolve(outcome);
      },
    };
    waiters.add(waiter);
    if (signal?.aborted) abort();
    else signal?.addEventListener('abort', abort);
  });
}

/** Resolves once all other work is finished or waiting. Nothing is polled meanwhile. */
export function idle(): Promise<void> {
  return new Promise((resolve) => idlers.push(resolve));
}

/**
 * One turn of the loop, to be taken when no microtask is left. Returns false once the call has settled and all other
 * work is at rest. Waiters that are left then advance during later calls.
 */
export function turn(settled: boolean): boolean {
  const goesOn = !settled || idlers.length > 0;
  if (idlers.length > 0) for (const resume of idlers.splice(0)) resume();
  else if (settled) emptyTurns = 0;
  else if (waiters.size > 0) pollOnce();
  else if (++emptyTurns > MOST_EMPTY_TURNS) throw new Error('a call is waiting for something that can never happen');
  return goesOn;
}

function pollOnce(): void {
  const start = now();
  const watched: Waiter[] = [];
  const pollables: Pollable[] = [];
  let wakeAt = start + LONGEST_BLOCK_NS;
  for (const waiter of waiters) {
    if (Number.isFinite(waiter.timeoutMs)) waiter.deadline ??= start + BigInt(Math.ceil(waiter.timeoutMs * 1e6));
    if (waiter.deadline !== undefined && waiter.deadline < wakeAt) wakeAt = waiter.deadline;
    if (waiter.pollable) {
      watched.push(waiter);
      pollables.push(waiter.pollable);
    }
  }
  const timer = subscribeInstant(wakeAt);
  const ready = poll([...pollables, timer]);
  timer[Symbol.dispose]();

  // I/O goes first: what arrived while the instance lay idle between calls has not timed out.
  for (const index of ready) watched[index]?.settle('ready');
  const reached = ready.includes(watched.length) && wakeAt > start ? wakeAt : start;
  for (const waiter of waiters) {
    if (waiter.deadline === undefined || waiter.deadline > reached) continue;
    waiter.settle(waiter.pollable?.ready() ? 'ready' : 'timeout');
  }
}
