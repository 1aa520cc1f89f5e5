import type * as Wit from 'golem:tts/synthesis@1.0.0';
import { Failure } from '../errors/failure.ts';
import type { Implementation } from '../runtime/exports.ts';
import { codePointCount, speakingSeconds } from '../text/counts.ts';
import type { TtsContext } from './context.ts';
import { checkCount, checkLength, LIMITS } from './limits.ts';
import { chooseManner, type Manner } from './manner.ts';
import { type Prepared, prepare, synthesizeAll, synthesizeOne } from './synthesize.ts';
import { stateOf, type VoiceState } from './voice.ts';

const NAME = 'golem:tts/synthesis::';

export function synthesisExport(context: TtsContext): Implementation<typeof Wit> {
  const { provider, durable, call } = context;

  async function batch(inputs: Wit.TextInput[], manner: Manner): Promise<Wit.SynthesisResult[]> {
    checkCount(inputs.length, LIMITS.batch, 'texts');
    const contents = inputs.map(({ content }) => content);
    checkLength(contents, LIMITS.text);
    const texts = inputs.map((input, index) => {
      try {
        return prepare(context, manner, input);
      } catch (thrown) {
        if (!(thrown instanceof Failure)) throw thrown;
        throw new Failure(thrown.kind, `input ${index}: ${thrown.message}`, thrown.details);
      }
    });
    return (await synthesizeAll(context, `${NAME}synthesize-batch`, manner, texts)).map(({ result }) => result);
  }

  async function timingMarks(input: Wit.TextInput, voice: VoiceState): Promise<Wit.TimingInfo[]> {
    const manner = chooseManner(provider, voice);
    if (!manner.abilities.timing) {
      throw new Failure('unsupported', `the ${provider.name} voice ${voice.record.id} gives no timing marks`);
    }
    const delivery = { ...manner.delivery, want: 'marks' } as const;
    return (await synthesizeOne(context, `${NAME}get-timing-marks`, { ...manner, delivery }, input)).marks;
  }

  async function validate(input: Wit.TextInput, voice: VoiceState): Promise<Wit.ValidationResult> {
    const manner = chooseManner(provider, voice);
    const characterCount = codePointCount(input.content);
    let text: Prepared;
    try {
      text = prepare(context, manner, input);
    } catch (thrown) {
      if (!(thrown instanceof Failure)) throw thrown;
      return { isValid: false, characterCount, warnings: [...manner.warnings], errors: [thrown.message] };
    }
    const { script, passage } = text;
    const step = { name: `${NAME}validate-input`, kind: 'local', args: { voice: voice.record.id } } as const;
    const fromSettings = await durable(step, (live) => provider.connect(live).warnings?.(passage.delivery) ?? []);
    const { length } = passage.pieces;
    const splitting = length > 1 ? [`the text will be spoken in ${length} requests, and joined`] : [];
    return {
      isValid: true,
      characterCount,
      estimatedDuration: speakingSeconds(script.spoken) / (manner.delivery.settings.speed ?? 1) + script.pauseSeconds,
      warnings: [...manner.warnings, ...passage.warnings, ...fromSettings, ...splitting],
      errors: [],
    };
  }

  return {
    synthesize: (input, voice, options) =>
      call(async () => {
        const manner = chooseManner(provider, stateOf(voice), options);
        return (await synthesizeOne(context, `${NAME}synthesize`, manner, input)).result;
      }),
    synthesizeBatch: (inputs, voice, options) =>
      call(() => batch(inputs, chooseManner(provider, stateOf(voice), options))),
    getTimingMarks: (input, voice) => call(() => timingMarks(input, stateOf(voice))),
    validateInput: (input, voice) => call(() => validate(input, stateOf(voice))),
  };
}
