import { Failure } from '../../errors/failure.ts';
import type { TtsContext } from '../context.ts';
import { CONTENT_TYPES } from '../formats/media-types.ts';
import { checkCount, checkLength, LIMITS } from '../limits.ts';
import type { TextLimit } from '../provider.ts';
import { countsOf } from '../speech/assembler.ts';
import { estimatedBytes, planText } from '../speech/pieces.ts';
import { resolveSettings } from '../speech/settings.ts';
import { nothingToSay, scriptOf } from '../speech/synthesize.ts';
import type { VoiceState } from '../voices/state.ts';
import { openBucket } from './bucket-sink.ts';
import { openFile } from './file-sink.ts';
import { isFolder, type Location, type ObjectLocation, parseLocation } from './location.ts';
import { type Book, Narration } from './narration.ts';
import { LongFormOperation, type LongWork } from './operation.ts';
import { checkPresignedSize, openPresigned } from './presigned-sink.ts';
import type { Sink } from './sink.ts';
import { startJob } from './vendor-job.ts';

export async function startLongForm(
  context: TtsContext,
  content: string,
  voice: VoiceState,
  where: string,
  breaks?: Uint32Array,
): Promise<LongFormOperation> {
  checkLength([content], LIMITS.longFormText);
  checkCount(breaks?.length ?? 0, LIMITS.chapters, 'chapter breaks');
  const location = parseLocation(where);
  const work =
    'bucket' in location && isFolder(location)
      ? await leaveToVendor(context, content, voice, location, breaks)
      : await narrate(context, planBook(context, content, voice, location, breaks), location);
  const operation = new LongFormOperation(context.call, context.longForms, work);
  await context.longForms.admit(operation.resource);
  return operation;
}

function planBook(
  { provider, lexicons }: TtsContext,
  content: string,
  voice: VoiceState,
  { format, shown }: Location,
  breaks: Uint32Array | undefined,
  limit?: TextLimit,
): Book {
  const options = { audioConfig: { format } };
  const synthesis = resolveSettings(provider, voice, options, (own) => ({ ...own, limit: limit ?? own.limit }));
  const script = scriptOf({ content, textType: /^\s*<(\?xml|speak)[\s>]/.test(content) ? 'ssml' : 'plain' });
  const counts = countsOf(content, script);
  const starts = [...(breaks ?? [])];
  if (starts.some((start, index) => start > counts.characterCount || start <= (starts[index - 1] ?? -1))) {
    throw new Failure('invalid-input', `chapter breaks must ascend, within the ${counts.characterCount} characters`);
  }
  const cuts = script.positionsOf(starts.filter((start) => start > 0 && start < counts.characterCount));
  const chapters = script.cut(cuts).map((chapter) => planText(synthesis, lexicons, chapter, undefined));
  if (chapters.every(({ pieces }) => pieces.length === 0)) throw nothingToSay();
  return { synthesis, chapters, counts, hasChapters: breaks !== undefined, location: shown };
}

async function narrate(context: TtsContext, book: Book, location: Location): Promise<LongWork> {
  const narration = new Narration(context, book, await openSink(context, book, location));
  await narration.begin();
  return narration;
}

async function openSink(context: TtsContext, { synthesis, chapters }: Book, location: Location): Promise<Sink> {
  if (location.scheme === 'file') return openFile(context, location.path);
  const type = CONTENT_TYPES[location.format];
  if (location.scheme !== 'presigned') return openBucket(context, location, type);
  checkPresignedSize(estimatedBytes(synthesis, chapters));
  return openPresigned(context, location.url, location.shown, type);
}

function leaveToVendor(
  context: TtsContext,
  content: string,
  voice: VoiceState,
  folder: Location & ObjectLocation,
  breaks: Uint32Array | undefined,
): Promise<LongWork> {
  const { jobs, name } = context.provider;
  const advice = `name a file, such as ${folder.shown.replace(/\/?$/, '/')}book.mp3`;
  if (jobs?.scheme !== folder.scheme)
    throw new Failure('unsupported', `${name} has no jobs that write there; ${advice}`);
  if (breaks?.length) throw new Failure('unsupported', `${name}'s own jobs have no chapters; ${advice}`);
  const book = planBook(context, content, voice, { ...folder, format: jobs.format }, undefined, jobs.limit);
  const [textPlan] = book.chapters;
  const [piece, ...more] = textPlan?.pieces ?? [];
  if (piece && more.length === 0 && piece.pauseBefore === 0 && textPlan?.pauseAfter === 0) {
    return startJob(context, book, piece, folder);
  }
  const room = `at most ${jobs.limit.most} ${jobs.limit.unit}, with breaks only for a voice that takes SSML`;
  throw new Failure('unsupported', `${name}'s own jobs take ${room}; ${advice}`);
}
