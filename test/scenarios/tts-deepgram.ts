import { FILE_CALLS, scenarioKit } from '../support/tts-scenarios.ts';

const kit = scenarioKit('tts-deepgram');

export const { start, ping } = kit;
export const secrets = ['DEEPGRAM_API_KEY'];
export const paid = /^POST \/v1\/speak/;
export const inFlight = 2;

export const scenarios = {
  'a batch': kit.batch,
  'long form to a file': kit.toFile,
  'long form to a bucket': kit.toBucket,
  'long form, cancelled': kit.cancelled,
};

export const outsideRegions = { 'long form to a file': FILE_CALLS, 'long form, cancelled': FILE_CALLS };
