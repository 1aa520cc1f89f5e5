import { expect } from 'vitest';
import { startTranscribe } from '../stand-ins/aws-transcribe.ts';
import { scenarios as common, tidy } from '../support/stt-scenarios.ts';

export { AWS_SECRETS as secrets } from '../stand-ins/aws-signature.ts';
export { ping } from '../support/stt-scenarios.ts';

// Every call to Transcribe has the same path, so uploads are counted here, and `check` looks for doubled jobs.
export const paid = /^PUT /;

// Each job has six entries, and a vocabulary's scenario holds a whole job, cut in the middle of its polls.
export const scenarios = { vocabulary: common.vocabulary, stream: common.stream };

export async function start() {
  const vendor = await startTranscribe({ polls: 1 });
  return tidy(vendor, () => {
    const paidFor = vendor.heard.map(({ words, seconds }) => JSON.stringify([words, seconds]));
    expect(paidFor, 'each piece of audio has one job').toEqual([...new Set(paidFor)]);
    expect(vendor.made.vocabularies).toBeLessThanOrEqual(1);
  });
}
