import {
  CreateVocabularyCommand,
  DeleteVocabularyCommand,
  GetVocabularyCommand,
  LanguageCode,
} from '@aws-sdk/client-transcribe';
import { Failure } from '../../shared/errors/failure.ts';
import type { VocabularyStore } from '../../shared/stt/provider.ts';
import { languageAmong, transcribeApi, unless, VENDOR } from './api.ts';

export const vocabularies: VocabularyStore = {
  async create(io, key, language, phrases) {
    const input = {
      VocabularyName: `patchbay-${key}`,
      LanguageCode: languageAmong(Object.values(LanguageCode), language),
      // Transcribe wants hyphens between the words of a phrase.
      Phrases: phrases.map((phrase) => phrase.replaceAll(' ', '-')),
    };
    await transcribeApi(io, (client) => client.send(new CreateVocabularyCommand(input))).catch(
      unless('already-exists'),
    );
    return input.VocabularyName;
  },
  async isReady(io, VocabularyName) {
    const { VocabularyState, FailureReason } = await transcribeApi(io, (client) =>
      client.send(new GetVocabularyCommand({ VocabularyName })),
    );
    if (VocabularyState === 'READY' || VocabularyState === 'PENDING') return VocabularyState === 'READY';
    throw new Failure('invalid-input', `${VENDOR} refused the phrases: ${FailureReason ?? 'it gave no reason'}`);
  },
  async remove(io, VocabularyName) {
    await transcribeApi(io, (client) => client.send(new DeleteVocabularyCommand({ VocabularyName }))).catch(
      unless('not-found'),
    );
  },
};
