import { bytesOf, concat } from '../bytes/bytes.ts';
import { Resampler } from './resample.ts';
import { type Samples, sampleReader } from './sample-reader.ts';
import { frameBytes, type SampleFormat } from './wav.ts';

const PORTION = 1 << 16;

/** To 16-bit PCM, with the same channels or mixed into one. Only mono can change its rate. */
export async function convertSamples(
  samples: Samples,
  target: SampleFormat,
  breathe?: () => Promise<void> | undefined,
): Promise<Samples> {
  const { format, data } = samples;
  const sameRate = format.sampleRate === target.sampleRate;
  if (sameRate && format.coding === 'pcm' && format.bitsPerSample === 16 && format.channels === target.channels) {
    return samples;
  }
  const read = sampleReader(samples);
  const mixed = format.channels / target.channels;
  const output = new Int16Array((data.length / frameBytes(format)) * target.channels);
  const resampler = sameRate ? undefined : new Resampler(format.sampleRate, target.sampleRate);
  const parts: Int16Array[] = [];
  for (let start = 0; start < output.length; start += PORTION) {
    const portion = output.subarray(start, start + PORTION);
    mixInto(portion, read, start * mixed, mixed);
    if (resampler) parts.push(resampler.push(portion));
    await breathe?.();
  }
  return { format: target, data: resampler ? concat([...parts, resampler.flush()].map(bytesOf)) : bytesOf(output) };
}

/** Each output sample is the mean of `mixed` input samples. */
function mixInto(output: Int16Array, read: (index: number) => number, first: number, mixed: number): void {
  for (let index = 0, from = first; index < output.length; index++) {
    let sum = 0;
    for (const end = from + mixed; from < end; from++) sum += read(from);
    output[index] = sum / mixed;
  }
}

/** Adds silence at the end, up to a length in bytes. */
export function padded({ format, data }: Samples, length: number): Samples {
  const quiet = { pcm: format.bitsPerSample === 8 ? 0x80 : 0, float: 0, mulaw: 0xff, alaw: 0xd5 }[format.coding];
  const longer = new Uint8Array(Math.max(length, data.length)).fill(quiet);
  longer.set(data);
  return { format, data: longer };
}
