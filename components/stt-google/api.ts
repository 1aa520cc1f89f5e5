import type { HttpClient } from '../../shared/http/client.ts';
import { path } from '../../shared/http/url.ts';
import type { StepContext } from '../../shared/runtime/step-context.ts';
import type { RecognizeRequest } from '../../shared/stt/provider.ts';
import { googleClient, googleLocation, refuseApiKey, requiredGoogleProject } from '../../shared/vendors/google.ts';
import { googleError } from '../../shared/vendors/google-errors.ts';
import { classify } from './errors.ts';

export const VENDOR = 'Google Speech-to-Text';

export function speechApi(io: StepContext): HttpClient {
  const location = googleLocation(io);
  const baseUrl = io.endpoint ?? `https://${location === 'global' ? '' : `${location}-`}speech.googleapis.com`;
  return googleClient(io, { vendor: VENDOR, baseUrl, toError: (reply) => googleError(reply, classify) });
}

/** Version 1 takes an API key and tells speakers apart on most models, so it is used wherever it will do. */
export function needsVersion2(io: StepContext, { model = '', audio }: RecognizeRequest): boolean {
  const hasVersion1 = ['global', 'us', 'eu'].includes(googleLocation(io));
  // Version 1 must be told the rate, which we do not read from MP4 and WebM.
  return /^(chirp.*|long|short)$/.test(model) || audio.sampleRate === undefined || !hasVersion1;
}

export function version2Parent(io: StepContext): string {
  refuseApiKey(io, 'Version 2 of the API, which this model, format or location needs,');
  return path`/v2/projects/${requiredGoogleProject(io)}/locations/${googleLocation(io)}`;
}
