import type * as Wit from 'golem:tts/synthesis@1.0.0';
import { Failure } from '../../errors/failure.ts';
import type { Implementation } from '../../runtime/exports.ts';
import { codePointCount, speakingSeconds } from '../../text/counts.ts';
import type { TtsContext } from '../context.ts';
import { checkCount, checkLength, LIMITS } from '../limits.ts';
import { resolveSettings, type SynthesisSettings } from '../speech/settings.ts';
import { type Prepared, prepare, synthesizeAll, synthesizeOne } from '../speech/synthesize.ts';
import type { VoiceState } from '../voices/state.ts';
import { stateOf } from '../voices/voice.ts';

const NAME = 'golem:tts/synthesis::';

export function synthesisExport(context: TtsContext): Implementation<typeof Wit> {
  const { provider, durable, call } = context;

  async function batch(inputs: Wit.TextInput[], synthesis: SynthesisSettings): Promise<Wit.SynthesisResult[]> {
    checkCount(inputs.length, LIMITS.batch, 'texts');
    const contents = inputs.map(({ content }) => content);
    checkLength(contents, LIMITS.text);
    const texts = inputs.map((input, index) => {
      try {
        return prepare(context, synthesis, input);
      } catch (thrown) {
        if (!(thrown instanceof Failure)) throw thrown;
        throw new Failure(thrown.kind, `input ${index}: ${thrown.message}`, thrown.details);
      }
    });
    return (await synthesizeAll(context, `${NAME}synthesize-batch`, synthesis, texts)).map(({ result }) => result);
  }

  async function timingMarks(input: Wit.TextInput, voice: VoiceState): Promise<Wit.TimingInfo[]> {
    const synthesis = resolveSettings(provider, voice);
    if (!synthesis.abilities.timing) {
      throw new Failure('unsupported', `the ${provider.name} voice ${voice.record.id} gives no timing marks`);
    }
    const requestSettings = { ...synthesis.requestSettings, want: 'marks' } as const;
    return (await synthesizeOne(context, `${NAME}get-timing-marks`, { ...synthesis, requestSettings }, input)).marks;
  }

  async function validate(input: Wit.TextInput, voice: VoiceState): Promise<Wit.ValidationResult> {
    const synthesis = resolveSettings(provider, voice);
    const characterCount = codePointCount(input.content);
    let text: Prepared;
    try {
      text = prepare(context, synthesis, input);
    } catch (thrown) {
      if (!(thrown instanceof Failure)) throw thrown;
      return { isValid: false, characterCount, warnings: [...synthesis.warnings], errors: [thrown.message] };
    }
    const { script, textPlan } = text;
    const step = { name: `${NAME}validate-input`, kind: 'local', args: { voice: voice.record.id } } as const;
    const fromSettings = await durable(step, (io) => provider.connect(io).warnings?.(textPlan.requestSettings) ?? []);
    const { length } = textPlan.pieces;
    const splitting = length > 1 ? [`the text will be spoken in ${length} requests, and joined`] : [];
    return {
      isValid: true,
      characterCount,
      estimatedDuration:
        speakingSeconds(script.spoken) / (synthesis.requestSettings.settings.speed ?? 1) + script.pauseSeconds,
      warnings: [...synthesis.warnings, ...textPlan.warnings, ...fromSettings, ...splitting],
      errors: [],
    };
  }

  return {
    synthesize: (input, voice, options) =>
      call(async () => {
        const synthesis = resolveSettings(provider, stateOf(voice), options);
        return (await synthesizeOne(context, `${NAME}synthesize`, synthesis, input)).result;
      }),
    synthesizeBatch: (inputs, voice, options) =>
      call(() => batch(inputs, resolveSettings(provider, stateOf(voice), options))),
    getTimingMarks: (input, voice) => call(() => timingMarks(input, stateOf(voice))),
    validateInput: (input, voice) => call(() => validate(input, stateOf(voice))),
  };
}
