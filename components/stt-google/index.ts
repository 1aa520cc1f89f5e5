import { host } from '#host';
import { sttComponent } from '../../shared/stt/component.ts';
import { google } from './provider.ts';

export const { vocabularies, languages, transcription, provider } = sttComponent(google, host);
