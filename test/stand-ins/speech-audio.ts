import { crc32 } from 'node:zlib';
import { tone } from './tones.ts';

// What the synthesis stand-ins say, made without any of the product's code. Each character takes a twentieth of a
// second, and as samples each text has a pitch of its own, so that the order of joined pieces can be checked.

export const SECONDS_A_CHARACTER = 0.05;

export const secondsOf = (text) => [...text].length * SECONDS_A_CHARACTER;

export function samplesOf(text, rate) {
  const second = tone(1, rate, 200 + (crc32(text) % 1500));
  return Buffer.alloc(2 * Math.round(secondsOf(text) * rate), second);
}

/** Silent frames behind a tag and a summary frame, as encoders write them. */
function mp3(seconds, rate, kilobits) {
  const families = { 3: [44_100, 48_000, 32_000], 2: [22_050, 24_000, 16_000], 0: [11_025, 12_000, 8000] };
  const [version, rates] = Object.entries(families).find(([, members]) => members.includes(rate));
  const isFirst = version === '3';
  const steps = isFirst ? [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192] : [8, 16, 24, 32, 40, 48, 56, 64];
  const samples = isFirst ? 1152 : 576;
  const frame = Buffer.alloc(Math.floor((samples * kilobits * 125) / rate));
  frame.set([0xff, 0xe3 | (version << 3), ((steps.indexOf(kilobits) + 1) << 4) | (rates.indexOf(rate) << 2), 0xc4]);
  const summary = Buffer.from(frame);
  summary.write('Info', isFirst ? 21 : 13);
  const frames = Buffer.alloc(frame.length * Math.round((seconds * rate) / samples), frame);
  return Buffer.concat([Buffer.from('ID3\x04\0\0\0\0\0\x04\0\0\0\0'), summary, frames]);
}

function oggOpus(seconds) {
  let sequence = 0;
  function page(packets, flags, granule) {
    const header = Buffer.alloc(27, 0);
    header.write('OggS');
    header[5] = flags;
    header.writeBigInt64LE(BigInt(granule), 6);
    header.writeUInt32LE(sequence++, 18);
    header[26] = packets.length;
    return Buffer.concat([header, Buffer.from(packets.map(({ length }) => length)), ...packets]);
  }
  const head = Buffer.from('OpusHead\x01\x01\0\0\x80\xbb\0\0\0\0\0', 'latin1');
  const pages = [page([head], 2, 0), page([Buffer.from('OpusTags\0\0\0\0\0\0\0\0')], 0, 0)];
  for (let done = 0, total = Math.round(seconds * 50); done < total; ) {
    const count = Math.min(50, total - done);
    done += count;
    pages.push(page(Array(count).fill(Buffer.from([0xf8, 0xff, 0xfe])), done === total ? 4 : 0, done * 960));
  }
  return Buffer.concat(pages);
}

function adts(seconds) {
  const frame = Buffer.from('fff15c4001bffc00c800802380', 'hex');
  return Buffer.alloc(frame.length * Math.round((seconds * 22_050) / 1024), frame);
}

export function audioOf(text, { codec, rate, kilobits = 48 }) {
  const seconds = secondsOf(text);
  if (codec === 'pcm') return samplesOf(text, rate);
  if (codec === 'mp3') return mp3(seconds, rate, kilobits);
  if (codec === 'opus') return oggOpus(seconds);
  if (codec === 'aac') return adts(seconds);
  return Buffer.alloc(Math.round(seconds * rate), codec === 'mulaw' ? 0xff : 0xd5);
}
