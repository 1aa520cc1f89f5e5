import { expect } from 'vitest';
import { startGoogleSpeech } from '../stand-ins/google-speech.ts';
import { scenarios as common, longAudio, tidy } from '../support/stt-scenarios.ts';

export { ping } from '../support/stt-scenarios.ts';

export const paid = /recognize/;
export const inFlight = 2;
export const secrets = ['GOOGLE_APPLICATION_CREDENTIALS'];
export const scenarios = { transcription: common.transcription, stream: common.stream, job: longAudio };

export async function start() {
  const vendor = await startGoogleSpeech({ bucket: true, polls: 1 });
  return tidy(vendor, () => expect(vendor.operations.size, 'operations started').toBeLessThanOrEqual(1));
}
