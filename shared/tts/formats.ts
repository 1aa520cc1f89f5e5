import type { AudioConfig, AudioFormat } from 'golem:tts/types@1.0.0';
import { probe, sniff } from '../audio/probe.ts';
import { pcm16, secondsOf, wavHeader } from '../audio/wav.ts';
import { concat, fromUtf8 } from '../bytes/bytes.ts';
import { Failure } from '../errors/failure.ts';
import { excerpt } from '../http/reply.ts';
import type { NativeFormat, TtsProvider } from './provider.ts';

export function supportedFormats({ formats }: TtsProvider): AudioFormat[] {
  return [...new Set(formats.flatMap(({ format }): AudioFormat[] => (format === 'pcm' ? ['wav', 'pcm'] : [format])))];
}

/** What to ask the vendor for, so that the caller gets exactly the audio that they described. */
export function chooseFormat(provider: TtsProvider, wanted: AudioConfig): NativeFormat {
  const source = wanted.format === 'wav' ? 'pcm' : wanted.format;
  const offered = provider.formats.filter(({ format }) => format === source);
  if (offered.length === 0) {
    throw new Failure(
      'unsupported-format',
      `${provider.name} cannot give ${wanted.format}; it gives ${supportedFormats(provider).join(', ')}`,
    );
  }
  const match = offered.find(
    ({ sampleRate, bitRate }) =>
      (wanted.sampleRate ?? sampleRate) === sampleRate && (wanted.bitRate ?? bitRate) === bitRate,
  );
  if (match && (wanted.channels ?? 1) === 1) return match;
  const choices = offered.map(({ sampleRate, bitRate }) => `${sampleRate} Hz${bitRate ? ` at ${bitRate} bit/s` : ''}`);
  throw new Failure(
    'unsupported-format',
    `${provider.name} gives ${wanted.format} only in mono, as ${choices.join(', ')}`,
  );
}

/** Checks that the vendor sent what was asked for, and measures it. */
export function finishAudio(
  bytes: Uint8Array,
  native: NativeFormat,
  wanted: AudioFormat,
): { audio: Uint8Array; seconds: number } {
  if (bytes.length === 0) throw new Failure('bad-reply', 'the vendor sent no audio');
  if (native.format === 'mulaw' || native.format === 'alaw')
    return { audio: bytes, seconds: bytes.length / native.sampleRate };
  if (native.format === 'pcm') {
    const format = pcm16(native.sampleRate, 1);
    const audio = wanted === 'wav' ? concat([wavHeader(format, bytes.length), bytes]) : bytes;
    return { audio, seconds: secondsOf(format, bytes.length) };
  }
  const container = native.format === 'ogg-opus' ? 'ogg' : native.format;
  if (sniff(bytes) !== container) {
    throw new Failure(
      'bad-reply',
      `the vendor's reply is not ${native.format} audio: ${excerpt(fromUtf8(bytes.subarray(0, 200)))}`,
    );
  }
  return { audio: bytes, seconds: probe(bytes, container)?.seconds ?? 0 };
}
