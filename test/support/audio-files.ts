import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { debianPackages, temporaryFolder } from './tools.ts';

/** Files as people have them, by the command that makes each from `in.wav`. One that ends in `-` writes to a pipe. */
export const RECIPES = {
  '8-bit WAV': ['wav', 'sox in.wav -b 8 out.wav'],
  '24-bit stereo WAV at 48 kHz': ['wav', 'sox in.wav -b 24 -c 2 -r 48000 out.wav'],
  '32-bit WAV': ['wav', 'sox in.wav -b 32 out.wav'],
  'float WAV at 96 kHz': ['wav', 'ffmpeg -i in.wav -c:a pcm_f32le -ar 96000 out.wav'],
  'double WAV': ['wav', 'ffmpeg -i in.wav -c:a pcm_f64le out.wav'],
  'µ-law WAV': ['wav', 'sox in.wav -e u-law -r 8000 out.wav'],
  'A-law WAV': ['wav', 'sox in.wav -e a-law -r 8000 out.wav'],
  'WAV from a pipe': ['wav', 'ffmpeg -i in.wav -f wav -'],
  'RF64 with a bext chunk': ['wav', 'ffmpeg -i in.wav -rf64 always -write_bext 1 out.wav'],
  'MP3 at a fixed rate': ['mp3', 'ffmpeg -i in.wav -ar 44100 -ac 2 -b:a 128k out.mp3'],
  'MP3 at 16 kHz from a pipe': ['mp3', 'ffmpeg -i in.wav -f mp3 -'],
  'MP3 with tags and cover art': [
    'mp3',
    'ffmpeg -i in.wav -f lavfi -i testsrc=d=1:r=1 -map 0 -map 1 -c:v mjpeg -q:a 5 -metadata title=Talk -write_id3v1 1 out.mp3',
  ],
  FLAC: ['flac', 'sox in.wav out.flac'],
  'FLAC from a pipe': ['flac', 'ffmpeg -i in.wav -ar 22050 -f flac -'],
  'Ogg Opus': ['ogg-opus', 'ffmpeg -i in.wav -c:a libopus -compression_level 0 out.ogg'],
  'Ogg Vorbis': ['ogg-vorbis', 'ffmpeg -i in.wav -c:a libvorbis out.ogg'],
  'Ogg Vorbis with long pages': ['ogg-vorbis', 'sox in.wav out.ogg'],
  'Ogg FLAC': ['ogg-flac', 'ffmpeg -i in.wav -c:a flac out.ogg'],
  AAC: ['aac', 'ffmpeg -i in.wav -aac_coder fast out.aac'],
  M4A: ['mp4', 'ffmpeg -i in.wav -aac_coder fast out.m4a'],
  WebM: ['webm', 'ffmpeg -i in.wav -c:a libopus -compression_level 0 out.webm'],
};

export const audioTools = () => debianPackages('ffmpeg', 'sox');

export function made(name, wav) {
  const { path } = temporaryFolder();
  writeFileSync(join(path, 'in.wav'), wav);
  const [program, ...args] = RECIPES[name][1].split(' ');
  const quiet = program === 'sox' ? ['-R', '-V1'] : ['-v', 'error'];
  const piped = execFileSync(program, [...quiet, ...args], { cwd: path, maxBuffer: 1 << 30 });
  return new Uint8Array(args.at(-1) === '-' ? piped : readFileSync(join(path, args.at(-1))));
}

/** As ffmpeg decodes it, to 16 bits. */
export function decoded(file, ...options) {
  const path = join(temporaryFolder().path, 'file');
  writeFileSync(path, file);
  // ffmpeg calls the end of its own piped WAV corrupt, since the header promises 4 GB.
  const isPipedWav = Buffer.from(file.subarray(0, 8)).toString('latin1') === 'RIFF\xff\xff\xff\xff';
  const strict = isPipedWav ? [] : ['-xerror', '-err_detect', 'crccheck'];
  const args = ['-v', 'error', ...strict, '-i', path, '-vn', ...options, '-f', 's16le', '-'];
  return execFileSync('ffmpeg', args, { maxBuffer: 1 << 30 });
}
