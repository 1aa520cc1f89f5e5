import { UNSPACED } from '../../shared/stt/transcript/hypotheses.ts';
import { badArgument, isRecord, mustBe } from '../common/arguments.ts';
import type { Utterance, Word } from './types.ts';

export interface Cue {
  readonly start: number;
  readonly end: number;
  readonly speaker: string | undefined;
  readonly lines: readonly string[];
}

// The usual rules of broadcast subtitles: two lines of 42 characters, shown for 1 to 7 seconds.
const LINE_LENGTH = 42;
const LONGEST_SECONDS = 7;
const SHORTEST_SECONDS = 1;
const PAUSE_SECONDS = 1;

const SENTENCE_END = /[.!?…。！？]["')”’]*$/;

export function joinWords(words: readonly Word[]): string {
  return words.reduce((line, { text }) => {
    const tight = line === '' || (UNSPACED.test(line.slice(-1)) && UNSPACED.test(text.charAt(0)));
    return line + (tight ? '' : ' ') + text.replace(/\s+/g, ' ').trim();
  }, '');
}

export function speakerName(id: string): string {
  return `Speaker ${Number(id) + 1}`;
}

/** One line, or the two most even ones; `undefined` if the words need more. `indent` is room kept for a name. */
function layOut(words: readonly Word[], indent: number): string[] | undefined {
  const whole = joinWords(words);
  if (indent + whole.length <= LINE_LENGTH || words.length === 1) return [whole];
  const splits = words
    .slice(1)
    .map((_, index) => [joinWords(words.slice(0, index + 1)), joinWords(words.slice(index + 1))]);
  const longest = ([first = '', second = '']: string[]): number => Math.max(indent + first.length, second.length);
  const [best] = splits.sort((a, b) => longest(a) - longest(b));
  return best && longest(best) <= LINE_LENGTH ? best : undefined;
}

function indentOf([first]: readonly Word[]): number {
  return first?.speaker === undefined ? 0 : `${speakerName(first.speaker)}: `.length;
}

function belongs(group: readonly Word[], word: Word): boolean {
  const [first, last] = [group[0], group.at(-1)];
  if (!first || !last || word.speaker !== last.speaker) return false;
  if (word.start - last.end > PAUSE_SECONDS || word.end - first.start > LONGEST_SECONDS) return false;
  if (SENTENCE_END.test(last.text) && last.end - first.start >= SHORTEST_SECONDS) return false;
  return layOut([...group, word], indentOf(group)) !== undefined;
}

export function toCues(words: readonly Word[]): Cue[] {
  const groups: Word[][] = [];
  for (const word of words.filter(({ text }) => text.trim() !== '')) {
    const group = groups.at(-1);
    if (group && belongs(group, word)) group.push(word);
    else groups.push([word]);
  }
  return groups.map((group, index) => {
    const start = group[0]?.start ?? 0;
    const spoken = Math.max(start + 0.001, ...group.map(({ end }) => end));
    const next = groups[index + 1]?.[0]?.start ?? Number.POSITIVE_INFINITY;
    const speaker = group[0]?.speaker;
    return {
      start,
      end: Math.max(spoken, Math.min(start + SHORTEST_SECONDS, next)),
      speaker: speaker === undefined ? undefined : speakerName(speaker),
      lines: layOut(group, indentOf(group)) ?? [joinWords(group)],
    };
  });
}

function timing({ start, end }: Cue, separator: string): string {
  function stamp(seconds: number): string {
    const ms = Math.round(seconds * 1000);
    const hours = String(Math.floor(ms / 3_600_000)).padStart(2, '0');
    return hours + new Date(ms).toISOString().slice(13, 23).replace('.', separator);
  }
  return `${stamp(start)} --> ${stamp(end)}`;
}

type Spoken = Pick<Utterance, 'words'> & { readonly text?: string };

function cuesOf(transcript: Spoken | readonly Word[]): Cue[] {
  const { words, text } = isRecord(transcript) ? transcript : { words: transcript, text: '' };
  if (!Array.isArray(words) || !words.every(isWord))
    throw mustBe('transcript', 'a transcript, or its words', transcript);
  if (text && words.length === 0) throw badArgument('transcript', 'has no word times, which captions need');
  return toCues(words);
}

function isWord(word: unknown): word is Word {
  return isRecord(word) && typeof word.text === 'string' && Number.isFinite(word.start) && Number.isFinite(word.end);
}

/** SubRip captions: at most two lines of 42 characters, shown for 1 to 7 seconds. */
export function toSrt(transcript: Spoken | readonly Word[]): string {
  const cues = cuesOf(transcript);
  return cues
    .map((cue, index) => {
      const name = cue.speaker && cue.speaker !== cues[index - 1]?.speaker ? `${cue.speaker}: ` : '';
      return `${index + 1}\n${timing(cue, ',')}\n${name}${cue.lines.join('\n')}\n\n`;
    })
    .join('');
}

/** The same captions as WebVTT. */
export function toVtt(transcript: Spoken | readonly Word[]): string {
  const blocks = cuesOf(transcript).map((cue) => {
    const text = cue.lines.join('\n').replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
    return `${timing(cue, '.')}\n${cue.speaker ? `<v ${cue.speaker}>` : ''}${text}\n\n`;
  });
  return `WEBVTT\n\n${blocks.join('')}`;
}
