import { messageOf } from '../../shared/errors/failure.ts';
import { badArgument } from '../common/arguments.ts';
import { PatchbayError } from '../common/error.ts';
import type { StoreContext } from './backend.ts';
import type { Values } from './types.ts';
import { toFloats } from './vectors.ts';

/** With the caller's function, or else through the provider's endpoint. */
export async function embedTexts(
  { backend, embed }: StoreContext<Values>,
  texts: string[],
  signal: AbortSignal | undefined,
): Promise<Float32Array[]> {
  if (texts.length === 0) return [];
  const vectors: unknown = await backend.open().run(signal, async (store, stopped) => {
    if (!embed && store.embed) return store.embed(texts);
    if (!embed) {
      const reason =
        'inside a component, only a plain search takes text by itself; give createVectorStore an embed function';
      throw new PatchbayError('unsupported-feature', reason, { argument: 'options.embed' });
    }
    try {
      return await embed([...texts], { signal: stopped });
    } catch (cause) {
      throw new PatchbayError('provider-error', `the embed function failed: ${messageOf(cause)}`, { cause });
    }
  });
  if (!Array.isArray(vectors) || vectors.length !== texts.length) {
    throw badArgument('options.embed', `must return an array of ${texts.length} vectors, one for each text`);
  }
  return vectors.map((vector, at) => toFloats(vector, `embed(texts)[${at}]`));
}

export function checkText(text: string, argument: string): string {
  if (text.trim() === '') throw badArgument(argument, 'is empty');
  return text;
}
