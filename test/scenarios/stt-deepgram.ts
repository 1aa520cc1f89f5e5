export { startDeepgramListen as start } from '../stand-ins/deepgram-listen.ts';
export { ping, scenarios } from '../support/stt-scenarios.ts';

export const paid = /listen/;
export const inFlight = 2;
export const secrets = ['DEEPGRAM_API_KEY'];
