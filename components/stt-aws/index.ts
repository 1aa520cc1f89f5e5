import { host } from '#host';
import { sttComponent } from '../../shared/stt/component.ts';
import { aws } from './provider.ts';

export const { vocabularies, languages, transcription, provider } = sttComponent(aws, host);
