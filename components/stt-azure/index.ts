import { host } from '#host';
import { sttComponent } from '../../shared/stt/component.ts';
import { azure } from './provider.ts';

export const { vocabularies, languages, transcription, provider } = sttComponent(azure, host);
