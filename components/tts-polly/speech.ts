import { type SynthesizeSpeechInput, SynthesizeSpeechInput$ } from '@aws-sdk/client-polly';
import * as v from 'valibot';
import { fromUtf8, utf8 } from '../../shared/bytes/bytes.ts';
import type { ProviderOptions } from '../../shared/config/provider-options.ts';
import { parseJson } from '../../shared/http/reply.ts';
import type { Receiver, SpeakRequest, Speech, SpeechMark } from '../../shared/tts/provider.ts';
import { inputWithOptions } from '../../shared/vendors/aws-options.ts';
import { AwsBody } from '../../shared/vendors/aws-transport.ts';
import type { Polly } from './client.ts';
import { inputOf } from './request.ts';

const markLines = v.array(v.object({ time: v.number(), type: v.string(), start: v.number() }));

/** Marks take a request of their own. */
export async function speak(
  polly: Polly,
  request: SpeakRequest,
  options: ProviderOptions,
  receiver: Receiver,
): Promise<Speech> {
  const input = inputWithOptions(inputOf(request), options, SynthesizeSpeechInput$);
  const marks = request.want === 'audio' ? undefined : await fetchMarks(polly, request, input);
  if (request.want === 'marks') return { marks, audio: new Uint8Array(0) };
  return polly.synthesize(input, async ({ headers, body }) => {
    const audio = await receiver.read(AwsBody.of(body), headers['content-type']);
    return { audio, marks, model: input.Engine, requestId: headers['x-amzn-requestid'] };
  });
}

async function fetchMarks(polly: Polly, request: SpeakRequest, input: SynthesizeSpeechInput): Promise<SpeechMark[]> {
  const forMarks: SynthesizeSpeechInput = {
    ...input,
    OutputFormat: 'json',
    SampleRate: undefined,
    SpeechMarkTypes: request.isSsml ? ['word', 'ssml'] : ['word'],
  };
  const body = await polly.synthesize(forMarks, (response) => AwsBody.of(response.body).all());
  const lines = fromUtf8(body)
    .trim()
    .split(/\s*\n\s*/);
  const found = parseJson(`[${lines.join()}]`, markLines, 'Amazon Polly').sort((a, b) => a.start - b.start);
  const sent = utf8(request.text);
  let byte = 0;
  let index = 0;
  return found.flatMap(({ time, type, start }): SpeechMark[] => {
    // Offsets are in bytes, and have been seen to fall inside a character.
    let end = Math.max(byte, start);
    while (end > byte && ((sent[end] ?? 0) & 0xc0) === 0x80) end--;
    index += fromUtf8(sent.subarray(byte, end)).length;
    byte = end;
    // Polly reports a break as a word.
    if (type === 'word' && request.isSsml && request.text.startsWith('<break', index)) return [];
    return type === 'word' || type === 'ssml'
      ? [{ type: type === 'word' ? type : 'ssml-mark', index, start: time / 1000 }]
      : [];
  });
}
