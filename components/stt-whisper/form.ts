import type { ProviderOptions } from '../../shared/config/provider-options.ts';
import { formWithOptions } from '../../shared/http/flat-options.ts';
import type { Form } from '../../shared/http/multipart.ts';
import type { StepContext } from '../../shared/runtime/step-context.ts';
import { formFile } from '../../shared/stt/input/upload.ts';
import type { RecognizeRequest } from '../../shared/stt/provider.ts';
import { warn } from '../../shared/stt/recognition/warnings.ts';
import { toWhisperCode } from './languages.ts';

export const REPLY_FORMATS = ['verbose_json', 'diarized_json', 'json'] as const;
export type ReplyFormat = (typeof REPLY_FORMATS)[number];

/** Among OpenAI's models only `whisper-1` gives times. Gateways put a vendor's name and a slash before the model's. */
export function richestFormat(model: string): ReplyFormat {
  if (!/(^|\/)gpt-/.test(model)) return 'verbose_json';
  return model.includes('diarize') ? 'diarized_json' : 'json';
}

export function formOf(
  io: StepContext,
  request: RecognizeRequest,
  model: string,
  format: ReplyFormat,
  isCpp: boolean,
  options: ProviderOptions,
): Form {
  const { audio, phrases } = request;
  // Left alone, whisper.cpp assumes English.
  const language = request.language ? toWhisperCode(request.language) : isCpp ? 'auto' : undefined;
  const fields: Form[number][] = [
    ['model', model],
    ['response_format', format],
  ];
  if (/(^|\/)gpt-transcribe/.test(model)) {
    fields.push(['languages[]', language], ...phrases.map((phrase) => ['keywords[]', phrase] as const));
  } else if (format === 'diarized_json') {
    fields.push(['language', language], ['chunking_strategy', 'auto']);
    if (phrases.length > 0) warn(io, `phrases are ignored: ${model} takes none`);
  } else {
    // Only the end of a long prompt counts, so the first phrases go last.
    fields.push(['language', language], ['prompt', phrases.toReversed().join(', ') || undefined]);
  }
  if (format === 'verbose_json')
    fields.push(['timestamp_granularities[]', 'word'], ['timestamp_granularities[]', 'segment']);
  if (format === 'json' && model.includes('gpt-4o')) fields.push(['include[]', 'logprobs']);
  return [...formWithOptions(fields, options), ['file', formFile(audio)]];
}
