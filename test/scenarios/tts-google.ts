import { scenarioKit } from '../support/tts-scenarios.ts';

const kit = scenarioKit('tts-google');

export const { start, ping } = kit;
export const secrets = ['GOOGLE_APPLICATION_CREDENTIALS'];
export const paid = /^POST .*:synthesize/;

export const scenarios = { timing: kit.timing, "Google's own long audio": kit.job('gs') };
