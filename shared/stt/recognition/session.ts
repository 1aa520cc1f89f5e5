import type { TranscribeOptions } from 'golem:stt/transcription@1.0.0';
import { own } from '../../runtime/exports.ts';
import { checkLanguage } from '../../text/language.ts';
import type { SttContext } from '../context.ts';
import type { Input } from '../input/audio.ts';
import { fitsOneRequest, piecesOf } from '../input/pieces.ts';
import type { RecognitionSettings } from '../provider.ts';
import { checkPhrases } from '../vocabularies/phrases.ts';
import { removalStep, storeVocabulary } from '../vocabularies/stored.ts';
import { Vocabulary } from '../vocabularies/vocabulary.ts';
import { JobQueue } from './job-queue.ts';
import { directQueue, type Queue } from './queue.ts';
import { clearUp } from './waiting.ts';

/** What a `transcribe` call and a stream have in common: the options, the route to the vendor and the queue. */
export class Session {
  readonly settings: RecognitionSettings;
  readonly #context: SttContext;
  readonly #name: string;
  /** Set if the phrases are that vocabulary's and no more, so that what the vendor stores for it will do. */
  readonly #vocabulary: Vocabulary | undefined;
  #route: { readonly bucket: string | undefined } | undefined;
  #storedVocabulary: string | undefined;
  #temporaryVocabulary: string | undefined;
  #queue: Queue | undefined;

  constructor(context: SttContext, name: string, options: TranscribeOptions) {
    const vocabulary = options.vocabulary === undefined ? undefined : own(options.vocabulary, Vocabulary);
    const listed = vocabulary?.usablePhrases() ?? [];
    // The call's own phrases go first, since a vendor may take only so many.
    const phrases = [...new Set([...checkPhrases(options.speechContext ?? []), ...listed])];
    this.#context = context;
    this.#name = name;
    this.#vocabulary = phrases.length === listed.length ? vocabulary : undefined;
    this.settings = {
      language: options.language === undefined ? undefined : checkLanguage(options.language),
      model: options.model?.trim() || undefined,
      speakers: options.enableSpeakerDiarization ?? false,
      profanityFilter: options.profanityFilter ?? false,
      phrases,
    };
  }

  /** Absent until there has been audio. */
  get queue(): Queue | undefined {
    return this.#queue;
  }

  /** Has the vendor store the phrases, if it takes them no other way. */
  async prepare(): Promise<void> {
    const store = this.#context.provider.vocabularies;
    const { language, phrases } = this.settings;
    if (!store || !language || phrases.length === 0 || this.#storedVocabulary) return;
    if (!this.#vocabulary) this.#temporaryVocabulary = await storeVocabulary(this.#context, store, language, phrases);
    this.#storedVocabulary =
      this.#temporaryVocabulary ?? (await this.#vocabulary?.storedIn(this.#context, store, language));
  }

  /** Queues audio that begins `start` seconds into the whole. The first audio settles the route. */
  async add(input: Input, start: number): Promise<Queue> {
    const { provider } = this.#context;
    this.#route ??= { bucket: await this.#bucketFor(input) };
    const { bucket } = this.#route;
    const jobs = bucket === undefined ? undefined : provider.jobs;
    const pieces = piecesOf(input, (jobs ?? provider.direct).audioLimits, `stt-${provider.name}`);
    await this.prepare();
    const task = {
      ...this.#context,
      name: this.#name,
      settings: this.settings,
      storedVocabulary: this.#storedVocabulary,
    };
    this.#queue ??= jobs && bucket ? new JobQueue(task, jobs, bucket) : directQueue(task);
    for (const piece of pieces) this.#queue.add({ ...piece, start: start + piece.start });
    return this.#queue;
  }

  /** Ends what is under way, and removes what was made for this session alone. Safe to repeat. */
  async end(): Promise<void> {
    const { durable, provider } = this.#context;
    await this.#queue?.cancel();
    const name = this.#temporaryVocabulary;
    this.#temporaryVocabulary = undefined;
    if (name) await clearUp(durable, removalStep(name), async (io) => provider.vocabularies?.remove(io, name));
  }

  /** The setting is recorded, since the steps that follow depend on it. */
  async #bucketFor(input: Input): Promise<string | undefined> {
    const { durable, provider } = this.#context;
    const { jobs, direct } = provider;
    if (!jobs || (jobs.when === 'past-limit' && fitsOneRequest(input, direct.audioLimits))) return undefined;
    return durable({ name: `${this.#name}/route`, kind: 'local', args: {} }, (io) => jobs.bucket(io));
  }
}
