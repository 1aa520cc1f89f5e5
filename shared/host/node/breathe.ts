import { setImmediate as nextTurn } from 'node:timers/promises';

const SLICE_MS = 10;

// One for the process, since there is one event loop however many clients share it.
let sliceStart: number | undefined;

export function breathe(): Promise<void> | undefined {
  const now = performance.now();
  if (sliceStart === undefined) {
    sliceStart = now;
    void nextTurn().then(() => {
      sliceStart = undefined;
    });
  }
  return now - sliceStart < SLICE_MS ? undefined : nextTurn();
}
