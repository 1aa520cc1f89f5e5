import { audioChunksOf, jsonEvent } from './aws-event-stream.ts';
import { awsError } from './aws-signature.ts';
import { hear, hearPcm, masked, textOf } from './ear.ts';

// Model-written from the Smithy model of Transcribe's streaming API.

export const STREAM_HEADERS = {
  'content-type': 'application/vnd.amazon.eventstream',
  'x-amzn-request-id': 'aws-stream',
};

export const transcriptEvent = (result) => jsonEvent('event', 'TranscriptEvent', { Transcript: { Results: [result] } });

/** Answers a request whose own signature has been checked. */
export function answerStream(request, { heard, phrasesOf }) {
  const setting = (name) => request.headers[`x-amzn-transcribe-${name}`];
  const language = setting('language-code');
  if (!language && !(setting('identify-language') && setting('language-options'))) {
    return awsError(400, 'BadRequestException', 'A language code, or language options, must be given.');
  }
  if (request.headers['x-amz-content-sha256'] !== 'STREAMING-AWS4-HMAC-SHA256-EVENTS') throw new Error('not a stream');
  const chunks = audioChunksOf(request);
  const [encoding, rate] = [setting('media-encoding'), Number(setting('sample-rate'))];
  if (chunks.some(({ length }) => length > 32_000 || (encoding === 'pcm' && (length % 2 || length > 2 * rate)))) {
    throw new Error('an event is too big, or splits a sample');
  }
  const audio = encoding === 'pcm' ? hearPcm(Buffer.concat(chunks), rate) : hear(Buffer.concat(chunks));
  const phrases = phrasesOf(setting('vocabulary-name'), language);
  heard.push({ ...audio, language, phrases, model: setting('language-model-name') });
  const said = masked(audio.words, setting('vocabulary-filter-method') === 'mask');
  const events = [said.slice(0, 2), said.slice(2)].flatMap((words, index) => {
    if (words.length === 0) return [];
    const Items = words.map(({ text, start, end, speaker }) => ({
      Type: 'pronunciation',
      Content: text,
      StartTime: start,
      EndTime: end,
      Confidence: 0.75,
      ...(setting('show-speaker-label') && { Speaker: speaker === 'loud' ? '1' : '0' }),
    }));
    const result = { ResultId: `result-${index}`, ...(!language && { LanguageCode: 'fr-FR' }) };
    return [
      transcriptEvent({ ...result, IsPartial: true, Alternatives: [{ Transcript: 'a guess', Items: [] }] }),
      transcriptEvent({ ...result, IsPartial: false, Alternatives: [{ Transcript: textOf(words), Items }] }),
    ];
  });
  return { headers: STREAM_HEADERS, body: Buffer.concat(events) };
}
