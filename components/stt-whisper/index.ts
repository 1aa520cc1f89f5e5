import { host } from '#host';
import { sttComponent } from '../../shared/stt/component.ts';
import { whisper } from './provider.ts';

export const { vocabularies, languages, transcription, provider } = sttComponent(whisper, host);
