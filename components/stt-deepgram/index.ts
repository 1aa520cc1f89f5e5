import { host } from '#host';
import { sttComponent } from '../../shared/stt/component.ts';
import { deepgram } from './provider.ts';

export const { vocabularies, languages, transcription, provider } = sttComponent(deepgram, host);
