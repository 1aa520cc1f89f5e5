import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { BUCKET } from '../../stand-ins/aws-s3.ts';
import { tone, wavFile } from '../../stand-ins/tones.ts';
import { errorOf, open } from '../../support/components.ts';
import { as, plain, setUpTts, TTS_TARGETS } from '../../support/tts.ts';

function functionsInWit() {
  const names = [];
  let iface;
  let resource;
  for (const line of readFileSync(new URL('../../../wit/tts/tts.wit', import.meta.url), 'utf8').split('\n')) {
    iface = /^interface (\S+)/.exec(line)?.[1] ?? iface;
    resource = /^ {2}resource (\S+)/.exec(line)?.[1] ?? resource;
    const [, indent, name] = /^( +)([\w-]+): func/.exec(line) ?? [];
    if (name) names.push(indent.length === 2 ? `${iface}.${name}` : `${iface}.${resource}.${name}`);
  }
  return names;
}

const AUDIO = wavFile(tone(1, 8000), 8000);
const WISH = { gender: 'male', ageCategory: 'elderly', accent: '', personalityTraits: [] };

describe.each(TTS_TARGETS)('$name describes itself', ({ name }) => {
  it('with every function of the interface, and no setting twice', async () => {
    const { functions, settings } = await (await open(name, {})).provider.describe();
    expect(functions.map((ability) => ability.name).sort()).toEqual(functionsInWit().sort());
    expect(new Set(settings.map((setting) => setting.name)).size).toBe(settings.length);
  });

  it('as it behaves', async () => {
    const { tts, voice, speak } = await setUpTts(name);
    const { functions, features } = await tts.provider.describe();
    const formats = features.flatMap((feature) => feature.name.match(/(?<=^format:).*/) ?? []);
    const scheme = name === 'tts-google' ? 'gs' : 's3';
    const calls = {
      ...Object.fromEntries(formats.map((format) => [`format:${format}`, () => speak('Hi', as(format))])),
      'long-form:vendor-job': () => tts.advanced.synthesizeLongForm('Hi', voice, `${scheme}://${BUCKET}/`, undefined),
      'synthesis.get-timing-marks': () => tts.synthesis.getTimingMarks(plain('Hi'), voice),
      'streaming.create-voice-conversion-stream': () => tts.streaming.createVoiceConversionStream(voice, undefined),
      'advanced.create-voice-clone': () => tts.advanced.createVoiceClone('A', [{ data: AUDIO }], undefined),
      'advanced.design-voice': () => tts.advanced.designVoice('B', WISH),
      'advanced.convert-voice': () => tts.advanced.convertVoice(AUDIO, voice, undefined),
      'advanced.generate-sound-effect': () => tts.advanced.generateSoundEffect('Rain', undefined, undefined),
      'voices.voice.delete': () => voice.delete(),
    };
    const unsupported = [...functions, ...features]
      .filter(({ support }) => support === 'unsupported')
      .map((a) => a.name);
    for (const [ability, call] of Object.entries(calls)) {
      if (unsupported.includes(ability)) expect((await errorOf(call())).tag, ability).toBe('unsupported-operation');
      else await call();
    }
    // The others are called by the rest of this suite, on every provider.
    expect(
      unsupported.filter((ability) => !(ability in calls) && !ability.includes('.voice-conversion-stream.')),
    ).toEqual([]);
  });
});
