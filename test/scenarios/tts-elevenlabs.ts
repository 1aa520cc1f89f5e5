import { expect } from 'vitest';
import { tone, wavFile } from '../stand-ins/tones.ts';
import { as, drain, joined } from '../support/tts.ts';
import { digest, scenarioKit } from '../support/tts-scenarios.ts';

const kit = scenarioKit('tts-elevenlabs', ({ account }) => {
  const names = [...account.voices.values(), ...account.dictionaries.values()].map(({ name }) => name);
  expect(names.length, 'nothing was made twice').toBe(new Set(names).size);
});

export const { start, ping } = kit;
export const secrets = ['ELEVENLABS_API_KEY'];
export const paid = /^POST /;
export const inFlight = 1;

const AUDIO = wavFile(tone(0.25, 8000), 8000);

export const scenarios = {
  'voices and synthesis': kit.catalogue,
  'a stream': kit.stream,
  'a lexicon': kit.lexicon,

  async 'making and deleting voices'({ advanced }) {
    const cloned = await advanced.createVoiceClone('Cloned', [{ data: AUDIO }], undefined);
    const wish = { gender: 'male', ageCategory: 'elderly', accent: 'Welsh', personalityTraits: [] };
    const made = [await cloned.clone(), await advanced.designVoice('Designed', wish)];
    await cloned.delete();
    return [await made[0].getId(), await made[1].getId()];
  },

  async 'conversion and effects'(component) {
    const stream = await component.streaming.createVoiceConversionStream(await kit.voiceOf(component), as('pcm', 8000));
    await stream.sendAudio(AUDIO);
    await stream.finish();
    const converted = joined(await drain(() => stream.receiveConverted()));
    return [converted, await component.advanced.generateSoundEffect('Rain', 0.5, undefined)].map(digest);
  },
};
