import type { VoiceSettings } from 'golem:tts/types@1.0.0';
import type { VoiceRecord } from '../provider.ts';

export interface VoiceState {
  readonly record: VoiceRecord;
  /** From `update-settings`. A call's own settings go over them. */
  readonly defaults: VoiceSettings;
  /** A copy of a handle, which stands for nothing in the account and so must never change or delete the original. */
  readonly isCopy?: boolean;
  readonly isDeleted?: boolean;
}
