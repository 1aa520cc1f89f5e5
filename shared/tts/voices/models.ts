import { Failure } from '../../errors/failure.ts';
import type { VoiceRecord } from '../provider.ts';

/** For a voice that lists its models: the one that was asked for, or its default. */
export function checkModel({ id, models = [] }: VoiceRecord, asked: string | undefined): string | undefined {
  if (asked === undefined || models.includes(asked)) return asked ?? models[0];
  const choices = models.length > 0 ? `works with ${models.join(', ')}` : 'has no choice of model';
  throw new Failure('model-not-found', `the voice ${id} ${choices}, so it cannot use ${JSON.stringify(asked)}`);
}
