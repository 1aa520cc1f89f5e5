import type * as Wit from 'golem:stt/transcription@1.0.0';
import type { Implementation } from '../../runtime/exports.ts';
import type { SttContext } from '../context.ts';
import { transcribe } from '../recognition/transcribe.ts';
import { openStream, TranscriptionStream } from '../streams/transcription-stream.ts';

export function transcriptionExport(context: SttContext): Implementation<typeof Wit> {
  const { call, streams } = context;
  return {
    TranscriptionStream,
    transcribe: (audio, config, options = {}) => call(() => transcribe(context, audio, config, options)),
    transcribeStream: (config, options = {}) => call(() => openStream(context, streams, config, options)),
  };
}
