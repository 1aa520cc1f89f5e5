import type * as Wit from 'golem:stt/vocabularies@1.0.0';
import type { Implementation } from '../../runtime/exports.ts';
import type { SttContext } from '../context.ts';
import { Vocabulary } from '../vocabularies/vocabulary.ts';

export function vocabulariesExport(context: SttContext): Implementation<typeof Wit> {
  return {
    Vocabulary,
    createVocabulary: (name, phrases) => context.call(() => new Vocabulary(context, name, phrases)),
  };
}
