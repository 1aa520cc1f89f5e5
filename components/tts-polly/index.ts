import { host } from '#host';
import { ttsComponent } from '../../shared/tts/component.ts';
import { polly } from './provider.ts';

export const { voices, synthesis, streaming, advanced, provider } = ttsComponent(polly, host);
