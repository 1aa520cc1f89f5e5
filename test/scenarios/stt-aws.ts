import { expect } from 'vitest';
import { startTranscribe } from '../stand-ins/aws-transcribe.ts';
import { tidy } from '../support/stt-scenarios.ts';

export { AWS_SECRETS as secrets } from '../stand-ins/aws-signature.ts';
export { ping, scenarios } from '../support/stt-scenarios.ts';

// Every call to Transcribe has the same path, so uploads are counted here, and `check` looks for doubled jobs.
export const paid = /^PUT /;

export async function start() {
  const vendor = await startTranscribe({ polls: 1 });
  return tidy(vendor, () => {
    const paidFor = vendor.heard.map(({ words, seconds }) => JSON.stringify([words, seconds]));
    expect(paidFor, 'each piece of audio has one job').toEqual([...new Set(paidFor)]);
    expect(vendor.made.vocabularies).toBeLessThanOrEqual(1);
  });
}
