import { isSilent } from '../../shared/audio/silence.ts';
import { providerOptions, reserving, textOption } from '../../shared/config/provider-options.ts';
import type { Setting } from '../../shared/config/settings.ts';
import { Failure } from '../../shared/errors/failure.ts';
import { perInstance, type StepContext } from '../../shared/runtime/step-context.ts';
import { FORMATS, type Recognition, type RecognizeRequest, type SttProvider } from '../../shared/stt/provider.ts';
import { warn } from '../../shared/stt/recognition/warnings.ts';
import { FORMAT_REFUSED, toError } from './errors.ts';
import { formOf, REPLY_FORMATS, type ReplyFormat, richestFormat } from './form.ts';
import { LANGUAGES } from './languages.ts';
import { readReply } from './reply.ts';

const API_KEY: Setting = {
  name: 'OPENAI_API_KEY',
  description: 'An OpenAI API key. With an endpoint of your own it is optional.',
  required: true,
  secret: true,
};

const MODEL: Setting = {
  name: 'WHISPER_MODEL',
  description: 'The model for calls that name none.',
  default: 'whisper-1',
};

const PATH: Setting = {
  name: 'WHISPER_PATH',
  description: "The path after the endpoint. For whisper.cpp's server it is /inference.",
  default: '/v1/audio/transcriptions',
};

export const whisper: SttProvider = {
  name: 'whisper',
  settings: [API_KEY, MODEL, PATH],
  features: {
    alternatives: ['unsupported', 'One alternative.'],
    'word-times': ['native', 'Not on the gpt models.'],
    'word-confidence': ['unsupported', 'Passed on from the self-hosted servers that give it.'],
    speakers: ['unsupported', 'With gpt-4o-transcribe-diarize, each turn is one timed entry with its speaker.'],
    'profanity-filter': ['unsupported'],
    'language-detection': ['native'],
    model: ['native'],
    phrases: ['native', 'As the prompt, or as keywords on gpt-transcribe.'],
  },
  mostPhrases: 100,
  direct: {
    // The gpt models stop writing at 2,000 tokens, which brisk speech reaches in about ten minutes.
    audioLimits: { formats: FORMATS.filter((format) => format !== 'aac'), limit: { seconds: 480, bytes: 25_000_000 } },
    recognize,
  },
  languages: { source: 'built-in', list: () => LANGUAGES },
};

/** The models that have turned out to give plain text only. */
const plainModels = perInstance(() => new Set<string>());

/** People give the endpoint as the server's root, with `/v1`, or in full. */
function pathOf({ settings, endpoint }: StepContext): string {
  const path = settings.required(PATH);
  if (!/^(\/[\w~:-][\w.~:-]*)+$/.test(path)) throw settings.malformed(PATH, 'a path such as /inference');
  const prefix = endpoint?.pathname.replace(/\/+$/, '') ?? '';
  if (/\/(inference|transcriptions)$/.test(prefix)) return '';
  return prefix.endsWith('/v1') ? path.replace(/^\/v1\b/, '') : path;
}

async function recognize(io: StepContext, request: RecognizeRequest): Promise<Recognition> {
  const { endpoint, settings } = io;
  const key = endpoint ? settings.optionalKey(API_KEY) : settings.key(API_KEY);
  const options = reserving(providerOptions(io), ['file']);
  const model = textOption(options, 'model') ?? request.model ?? settings.required(MODEL);
  const path = pathOf(io);
  if (request.profanityFilter) warn(io, 'profanity-filter is ignored: Whisper has none');
  // Given silence, Whisper makes up a sentence.
  if (request.audio.samples && isSilent(request.audio.samples)) return { alternatives: [], model };

  const vendor = endpoint ? 'the Whisper server' : 'OpenAI';
  const api = io.client({
    vendor,
    baseUrl: endpoint ?? 'https://api.openai.com',
    headers: { authorization: key && `Bearer ${key}` },
    requestIdHeader: 'x-request-id',
    toError,
  });
  const isCpp = /\/inference\/*$/.test(path || (endpoint?.pathname ?? ''));
  async function ask(format: ReplyFormat): Promise<Recognition> {
    const form = formOf(io, request, model, format, isCpp, options);
    try {
      return await api.send(path, { form }, (reply) => readReply(reply, vendor));
    } catch (thrown) {
      if ('response_format' in options) throw thrown;
      // A deployment's name does not say which model is behind it.
      if (format === 'json' || !(thrown instanceof Failure) || thrown.details.code !== FORMAT_REFUSED) throw thrown;
      plainModels(io).add(model);
      return ask('json');
    }
  }
  const chosen = REPLY_FORMATS.find((format) => format === options.response_format);
  const recognition = await ask(chosen ?? (plainModels(io).has(model) ? 'json' : richestFormat(model)));
  const [best] = recognition.alternatives;
  if (best?.text && best.words.length === 0) warn(io, `${model} gives no word times`);
  if (best?.text && request.speakers && !best.words.some(({ speakerId }) => speakerId)) {
    warn(io, `speaker diarization is ignored: ${model} has none, but gpt-4o-transcribe-diarize does`);
  }
  return { ...recognition, model };
}
