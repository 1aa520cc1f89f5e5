import { scenarios as common } from '../support/stt-scenarios.ts';

export { startAzureSpeech as start } from '../stand-ins/azure-speech.ts';
export { ping } from '../support/stt-scenarios.ts';

export const paid = /:transcribe/;
export const inFlight = 2;
export const secrets = ['AZURE_SPEECH_KEY'];
export const scenarios = { transcription: common.transcription, stream: common.stream };
