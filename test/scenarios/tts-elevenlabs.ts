import { startElevenLabs } from '../stand-ins/elevenlabs.ts';
import { errorOf } from '../support/components.ts';

export const start = startElevenLabs;
export const paid = /./;

export const scenarios = {
  async 'voices and synthesis'({ voices, synthesis }) {
    const page = await voices.listVoices({ language: 'de', gender: 'male', searchQuery: '22' });
    const voice = await voices.getVoice('voice1');
    const audioConfig = { format: 'wav', sampleRate: 8000 };
    return [
      await synthesis.synthesize({ content: 'Hi.', textType: 'plain' }, voice, { audioConfig }),
      await errorOf(voices.getVoice('absent')),
      await page.getNext(),
      await voice.getName(),
    ];
  },
};
