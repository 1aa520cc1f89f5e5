import { startDeepgramListen } from '../stand-ins/deepgram-listen.ts';
import { tone } from '../stand-ins/tones.ts';

export const start = startDeepgramListen;
export const paid = /listen/;

export const scenarios = {
  async transcription({ transcription }) {
    const config = { format: 'pcm', sampleRate: 8000 };
    return [
      await transcription.transcribe(tone(1, 8000), config, { enableSpeakerDiarization: true }),
      await transcription.transcribe(tone(0.5, 8000), config, undefined),
    ];
  },
};
