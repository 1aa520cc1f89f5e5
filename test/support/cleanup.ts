import { onTestFinished, TestRunner } from 'vitest';

/** Within a test, closes the thing when the test ends. Elsewhere, as in `beforeAll`, closing is up to the caller. */
export function closedAfterTest(thing) {
  if (TestRunner.getCurrentTest()) onTestFinished(() => thing.close());
  return thing;
}
