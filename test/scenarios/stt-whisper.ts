import { scenarios as common } from '../support/stt-scenarios.ts';

export { startWhisper as start } from '../stand-ins/whisper.ts';
export { ping } from '../support/stt-scenarios.ts';

export const paid = /transcriptions/;
export const inFlight = 2;
export const secrets = ['OPENAI_API_KEY'];
export const scenarios = { transcription: common.transcription, stream: common.stream };
