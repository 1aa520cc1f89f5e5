import type { AudioConfig } from 'golem:stt/types@1.0.0';
import { probe, sniff, sniffDeeper } from '../audio/probe.ts';
import { invalidAudio } from '../audio/reading.ts';
import { frameBytes, pcm16, secondsOf, wavHeader } from '../audio/wav.ts';
import { Failure } from '../errors/failure.ts';
import type { Recording, SttProvider } from './provider.ts';

/** The bytes decide the format. The label matters only for raw PCM, which has nothing to be known by. */
export function checkRecording(provider: SttProvider, bytes: Uint8Array, config: AudioConfig): Recording {
  if (bytes.length === 0) throw invalidAudio('the audio is empty');
  const container = sniff(bytes) ?? (config.format === 'pcm' ? undefined : sniffDeeper(bytes));
  if (!container && config.format === 'pcm') return wrapPcm(bytes, config);
  if (!container) throw invalidAudio(`the bytes are not ${config.format} audio, nor any other format that is known`);
  if (!provider.containers.includes(container)) {
    throw new Failure(
      'unsupported-format',
      `${provider.name} cannot take ${container}; it takes ${provider.containers.join(', ')} and pcm`,
    );
  }
  const seconds = probe(bytes, container)?.seconds;
  if (seconds === 0) throw invalidAudio(`the ${container} file holds no samples`);
  return { container, parts: [bytes], seconds };
}

function wrapPcm(bytes: Uint8Array, { sampleRate, channels = 1 }: AudioConfig): Recording {
  if (!sampleRate) throw invalidAudio('raw PCM needs a sample-rate');
  if (channels === 0) throw invalidAudio('raw PCM needs at least one channel');
  const format = pcm16(sampleRate, channels);
  if (bytes.length % frameBytes(format) !== 0)
    throw invalidAudio('the PCM is cut off in the middle of a 16-bit sample');
  return {
    container: 'wav',
    parts: [wavHeader(format, bytes.length), bytes],
    seconds: secondsOf(format, bytes.length),
  };
}
