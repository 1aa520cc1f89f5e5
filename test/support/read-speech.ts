import { readFileSync } from 'node:fs';
import { debianPackages } from './tools.ts';

const FOLDER = '/usr/share/pocketsphinx/test/data/librivox';

/** Five sentences from a LibriVox reading, as 16 kHz mono samples, with the transcripts that Debian ships. */
export async function readSpeech() {
  await debianPackages('pocketsphinx-testdata');
  const lines = readFileSync(`${FOLDER}/transcription`, 'utf8').matchAll(/<s> (.*) <\/s> \((.*)\)/g);
  return [...lines].map(([, text, name]) => ({
    words: text.trim().split(/\s+/),
    pcm: new Uint8Array(readFileSync(`${FOLDER}/${name}.wav`).subarray(44)),
  }));
}

/** The words that must be replaced, added or removed to turn one list into the other. */
export function wordErrors(heard, said) {
  let row = Array.from({ length: said.length + 1 }, (_, index) => index);
  for (const word of heard) {
    const next = [row[0] + 1];
    for (const [index, other] of said.entries()) {
      next.push(Math.min(row[index] + (word === other ? 0 : 1), row[index + 1] + 1, next[index] + 1));
    }
    row = next;
  }
  return row.at(-1);
}
