import { expect } from 'vitest';
import { AWS_SECRETS } from '../stand-ins/aws-signature.ts';
import { scenarioKit } from '../support/tts-scenarios.ts';

const kit = scenarioKit('tts-polly', ({ lexicons, tasks }) => {
  expect(Math.max(lexicons.size, tasks.size), 'nothing was made twice').toBeLessThanOrEqual(1);
});

export const { start, ping } = kit;
export const secrets = AWS_SECRETS;
export const paid = /^POST \/v1\/(speech|synthesisTasks)/;

export const scenarios = { 'a lexicon': kit.lexicon, "Polly's own task": kit.job('s3') };
