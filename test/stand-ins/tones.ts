// Audio for the stand-ins, made without any of the product's code.

export function tone(seconds, sampleRate, hertz = 440) {
  const samples = Int16Array.from(
    { length: Math.round(seconds * sampleRate) },
    (_, index) => 12_000 * Math.sin((2 * Math.PI * hertz * index) / sampleRate),
  );
  return new Uint8Array(samples.buffer);
}

export function wavFile(pcm, sampleRate, channels = 1) {
  const header = Buffer.from('RIFF....WAVEfmt ....................data....');
  header.writeUInt32LE(36 + pcm.length, 4);
  header.writeUInt32LE(16, 16);
  header.writeUInt16LE(1, 20);
  header.writeUInt16LE(channels, 22);
  header.writeUInt32LE(sampleRate, 24);
  header.writeUInt32LE(sampleRate * channels * 2, 28);
  header.writeUInt16LE(channels * 2, 32);
  header.writeUInt16LE(16, 34);
  header.writeUInt32LE(pcm.length, 40);
  return new Uint8Array(Buffer.concat([header, pcm]));
}

/** Mono MPEG-1 frames at 44.1 kHz and 128 kbit/s, which decode to silence. */
export function silentMp3(frames) {
  const frame = Buffer.alloc(417);
  frame.set([0xff, 0xfb, 0x90, 0xc4]);
  return new Uint8Array(Buffer.concat(Array(frames).fill(frame)));
}
