import { describe, expect, it } from 'vitest';
import { awsError } from '../../stand-ins/aws-signature.ts';
import { deepgramRefusal } from '../../stand-ins/deepgram-speak.ts';
import { refusal } from '../../stand-ins/elevenlabs-account.ts';
import { googleRefusal } from '../../stand-ins/google-auth.ts';
import { errorOf, open } from '../../support/components.ts';
import { as, prose, setUpTts, startBackend, TTS_TARGETS } from '../../support/tts.ts';

const invalid = (message) => googleRefusal(400, 'INVALID_ARGUMENT', message);

const REFUSALS = {
  'tts-elevenlabs': [
    ['unauthorized', refusal(401, 'invalid_api_key', 'No.')],
    ['quota-exceeded', refusal(401, 'quota_exceeded', 'No.')],
    ['access-denied', refusal(402, 'paid_plan_required', 'No.')],
    ['insufficient-credits', refusal(402, 'insufficient_credits', 'No.')],
    ['rate-limited', refusal(429, 'too_many_concurrent_requests', 'No.')],
    ['service-unavailable', refusal(429, 'system_busy', 'No.')],
    ['voice-not-found', refusal(400, 'voice_not_found', 'No.')],
    ['voice-unavailable', refusal(400, 'voice_not_fine_tuned', 'No.')],
    ['model-not-found', refusal(400, 'model_not_found', 'No.')],
    ['text-too-long', refusal(400, 'max_character_limit_exceeded', 'The limit is 1 character.')],
    ['invalid-configuration', { status: 422, json: { detail: [{ loc: ['body', 'seed'], msg: 'Too large' }] } }],
  ],
  'tts-polly': [
    ['unauthorized', awsError(403, 'ExpiredTokenException', 'No.')],
    ['access-denied', awsError(403, 'AccessDeniedException', 'No.')],
    ['rate-limited', awsError(400, 'ThrottlingException', 'No.')],
    ['quota-exceeded', awsError(402, 'ServiceQuotaExceededException', 'No.')],
    ['service-unavailable', awsError(500, 'ServiceFailureException', 'No.')],
    ['voice-not-found', awsError(400, 'ValidationException', "Value at 'voiceId' failed to satisfy constraint")],
    ['voice-unavailable', awsError(400, 'EngineNotSupportedException', 'No.')],
    ['unsupported-language', awsError(400, 'LanguageNotSupportedException', 'No.')],
    ['invalid-ssml', awsError(400, 'InvalidSsmlException', 'No.')],
    ['text-too-long', awsError(400, 'TextLengthExceededException', 'No.')],
  ],
  'tts-google': [
    // A refused token is renewed once.
    ['unauthorized', ...Array(2).fill(googleRefusal(401, 'UNAUTHENTICATED', 'No.'))],
    ['access-denied', googleRefusal(403, 'PERMISSION_DENIED', 'The API is disabled.')],
    ['insufficient-credits', googleRefusal(403, 'PERMISSION_DENIED', 'No.', [{ reason: 'BILLING_DISABLED' }])],
    ['rate-limited', googleRefusal(429, 'RESOURCE_EXHAUSTED', 'Requests per minute.')],
    ['quota-exceeded', googleRefusal(429, 'RESOURCE_EXHAUSTED', 'Requests per day.')],
    ['voice-not-found', invalid("Voice 'a' does not exist. Is it misspelled?")],
    ['model-not-found', invalid('Unknown model: a')],
    ['unsupported-language', invalid("Requested language code 'a' doesn't match the voice.")],
    ['invalid-ssml', invalid('Invalid SSML.')],
    ['invalid-text', invalid('This request contains sentences that are too long.')],
    ['text-too-long', invalid('Either `input.text` or `input.ssml` is longer than the limit of 1 bytes.')],
  ],
  'tts-deepgram': [
    ['unauthorized', deepgramRefusal(401, 'INVALID_AUTH', 'No.')],
    ['insufficient-credits', deepgramRefusal(402, 'ASR_PAYMENT_REQUIRED', 'No.')],
    ['access-denied', deepgramRefusal(403, 'INSUFFICIENT_PERMISSIONS', 'No.')],
    ['rate-limited', { status: 429, json: 'Too many requests' }],
    ['voice-not-found', deepgramRefusal(400, 'Bad Request', 'No such model/version combination found.')],
    ['text-too-long', deepgramRefusal(413, 'Payload Too Large', 'No.')],
  ],
};

const KEYS = {
  'tts-elevenlabs': 'ELEVENLABS_API_KEY',
  'tts-polly': 'AWS_SECRET_ACCESS_KEY',
  'tts-google': 'GOOGLE_API_KEY',
  'tts-deepgram': 'DEEPGRAM_API_KEY',
};

describe.each(TTS_TARGETS)('$name errors', ({ name, voiceId }) => {
  it("maps each of the vendor's refusals, and works afterwards", async () => {
    const { speak, vendor } = await setUpTts(name, { env: { TTS_PROVIDER_MAX_RETRIES: '0' } });
    const page = { headers: { 'content-type': 'text/html' }, body: '<html>Sign in to this network</html>' };
    for (const [tag, ...replies] of [
      ...REFUSALS[name],
      ['synthesis-failed', page],
      ['synthesis-failed', { body: '' }],
    ]) {
      vendor.next(...replies);
      expect((await errorOf(speak('Hi', as('pcm')))).tag).toBe(tag);
    }
    expect((await speak('Hi')).metadata.durationSeconds).toBeGreaterThan(0);
  });

  it('names a missing credential, and never shows a wrong one', async () => {
    const { env } = await startBackend(name);
    const attempt = async (value) => {
      const tts = await open(name, { ...env, GOOGLE_APPLICATION_CREDENTIALS: '', [KEYS[name]]: value });
      return errorOf(tts.voices.getVoice(voiceId));
    };
    expect(await attempt('')).toEqual({ tag: 'unauthorized', val: expect.stringContaining(KEYS[name]) });
    expect(await attempt('wrong-key')).toEqual({ tag: 'unauthorized', val: expect.not.stringContaining('wrong-key') });
  });

  it('tries again after a 503 and after a cut reply', async () => {
    const { speak, vendor } = await setUpTts(name);
    const expected = await speak('Hello');
    vendor.next({ status: 503, headers: { 'retry-after': '0' } }, (_, response) => {
      response.writeHead(200, { 'content-length': 5000 }).write('half', () => response.destroy());
    });
    expect(await speak('Hello')).toEqual(expected);
  });

  it('says how long to wait when that is past the timeout', async () => {
    const { speak, vendor } = await setUpTts(name);
    vendor.next({ status: 429, headers: { 'retry-after': '120' } });
    expect(await errorOf(speak('Hello'))).toEqual({ tag: 'rate-limited', val: 120 });
  });

  it('fails as a whole when one piece does, and starts no more', async () => {
    const { speak, vendor } = await setUpTts(name, { env: { TTS_PROVIDER_CONCURRENCY: '1' } });
    vendor.around(
      (reply) => reply,
      () => ({ status: 403 }),
    );
    expect((await errorOf(speak(prose(20_000)))).tag).toBe('access-denied');
    expect(vendor.said).toHaveLength(2);
  });
});
