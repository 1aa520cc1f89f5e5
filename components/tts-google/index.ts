import { host } from '#host';
import { ttsComponent } from '../../shared/tts/component.ts';
import { google } from './provider.ts';

export const { voices, synthesis, streaming, advanced, provider } = ttsComponent(google, host);
