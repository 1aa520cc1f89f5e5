import { providerOptions } from '../../shared/config/provider-options.ts';
import type { TtsProvider } from '../../shared/tts/provider.ts';
import { GOOGLE_SETTINGS, googleClient } from '../../shared/vendors/google.ts';
import { toError } from './errors.ts';
import { jobs } from './jobs.ts';
import { FORMATS } from './request.ts';
import { speak } from './speech.ts';
import { abilities, LIMIT, listVoices } from './voices.ts';

export const google: TtsProvider = {
  name: 'google',
  settings: GOOGLE_SETTINGS,
  formats: FORMATS,
  limit: LIMIT,
  support: {
    ssml: ['native', 'Reduced to its text for Chirp and Gemini voices.'],
    timing: ['emulated', 'A mark before each word. Not for Studio, Chirp or Gemini voices.'],
    streams: ['emulated', 'One request for each sentence, whose audio arrives whole.'],
  },
  jobs: { scheme: 'gs', format: 'wav', limit: { most: 1_000_000, unit: 'bytes' } },
  abilities,
  connect(io) {
    const baseUrl = io.endpoint ?? 'https://texttospeech.googleapis.com';
    const api = googleClient(io, { vendor: 'Google', baseUrl, toError });
    return {
      listVoices: () => listVoices(api),
      getVoice: async (id) => (await listVoices(api, id))[0],
      speak: (request) => speak(api, request, providerOptions(io)),
      jobs: jobs(io, api),
    };
  },
};
