import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../scripts/build/catalogue.ts';
import { speech } from '../stand-ins/ear.ts';
import { SCRIPT, WAV } from './stt.ts';

export const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  'SECURITY.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true }).flatMap((file) =>
    file.endsWith('.md') ? [`docs/${file}`] : [],
  ),
];

/** A page's blocks of code. One that is a file of a project has that file's name after its language. */
export function samplesIn(page) {
  const text = readFileSync(join(ROOT, page), 'utf8');
  return [...text.matchAll(/^```(\w+)(?: (\S+))?\n([\s\S]*?)^```/gm)].map(
    ({ 1: language, 2: file, 3: code, index }) => ({
      where: `${page}:${text.slice(0, index).split('\n').length}`,
      language,
      file,
      code,
    }),
  );
}

/** The files that samples read. */
export function writeRecordings(folder) {
  writeFileSync(join(folder, 'talk.wav'), WAV);
  writeFileSync(join(folder, 'talk.pcm'), speech(SCRIPT, 1.5));
}

/** Starts a stand-in for each of these components, and gives the settings that reach them. */
export async function settingsFor(names) {
  const backends = [];
  for (const name of new Set(names)) backends.push(await (await import(`../scenarios/${name}.ts`)).start());
  return Object.assign({}, ...backends.map(({ env }) => env));
}
