import { DeleteLexiconCommand, LanguageCode, PutLexiconCommand } from '@aws-sdk/client-polly';
import { sha256, utf8 } from '../../shared/bytes/bytes.ts';
import { toHex } from '../../shared/bytes/encoding.ts';
import { Failure } from '../../shared/errors/failure.ts';
import { retry } from '../../shared/http/retry.ts';
import type { StepContext } from '../../shared/runtime/step-context.ts';
import { type LexiconContent, type LexiconRef, type StoredLexicon, toPls } from '../../shared/tts/lexicons/entries.ts';
import type { Polly } from './client.ts';
import { pollyLanguage } from './request.ts';

// A lexicon is named after its content. So a crash leaves no duplicate, and instances that make the same lexicon
// share one of the account's hundred, while none can overwrite another's.

const LARGEST_LEXICON = 40_000;
const LONGEST_SOUND = 100;

function contentOf({ language, entries }: LexiconContent): string {
  // Polly would apply an entry with a role to that part of speech alone, and knows only its own names for them.
  return toPls(
    pollyLanguage(language),
    entries.map((entry) => ({ ...entry, partOfSpeech: undefined })),
  );
}

function isMissing(thrown: unknown): boolean {
  return thrown instanceof Failure && thrown.details.code === 'LexiconNotFoundException';
}

async function put(polly: Polly, Name: string, Content: string): Promise<void> {
  await polly((client) => client.send(new PutLexiconCommand({ Name, Content })));
}

export async function storeLexicon(
  io: StepContext,
  polly: Polly,
  lexicon: LexiconContent,
  previous: LexiconRef | undefined,
): Promise<LexiconRef | undefined> {
  const content = contentOf(lexicon);
  const { entries } = lexicon;
  const fits =
    Object.values<string>(LanguageCode).includes(pollyLanguage(lexicon.language)) &&
    entries.length > 0 &&
    content.length <= LARGEST_LEXICON &&
    entries.every(({ sound }) => sound.length <= LONGEST_SOUND);
  const id = fits ? `pb${toHex(await sha256(utf8(content))).slice(0, 18)}` : undefined;
  if (id) await put(polly, id, content);
  if (previous && previous.id !== id) {
    await polly((client) => client.send(new DeleteLexiconCommand({ Name: previous.id }))).catch((failure: Failure) => {
      if (!isMissing(failure)) io.log.warn(`the lexicon ${previous.id} was left at Polly: ${failure.text}`);
    });
  }
  return id === undefined ? undefined : { id };
}

/** A new lexicon takes a moment to be seen, and another instance may have deleted one that it shared with this one. */
export function withLexicons<T>(
  io: StepContext,
  polly: Polly,
  lexicons: readonly StoredLexicon[],
  use: () => Promise<T>,
): Promise<T> {
  return retry(io.with({ maxRetries: Math.max(1, io.maxRetries) }), async () => {
    try {
      return await use();
    } catch (thrown) {
      if (!(thrown instanceof Failure)) throw thrown;
      if (isMissing(thrown)) for (const lexicon of lexicons) await put(polly, lexicon.ref.id, contentOf(lexicon));
      // Any other failure has had its retries.
      throw thrown.with({ temporary: isMissing(thrown) });
    }
  });
}
