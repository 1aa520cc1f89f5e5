import type { AudioFormat } from 'golem:tts/types@1.0.0';

export const CONTENT_TYPES: Readonly<Record<AudioFormat, string>> = {
  mp3: 'audio/mpeg',
  wav: 'audio/wav',
  flac: 'audio/flac',
  'ogg-opus': 'audio/ogg',
  aac: 'audio/aac',
  pcm: 'application/octet-stream',
  mulaw: 'audio/basic',
  alaw: 'audio/x-alaw-basic',
};
