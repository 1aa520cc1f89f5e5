import { Failure } from '../../errors/failure.ts';
import { perInstance, type StepContext } from '../../runtime/step-context.ts';
import type { Studio, TtsProvider, VoiceRecord } from '../provider.ts';

const LONGEST_ID = 256;
const FRESH_MS = 5 * 60_000;

const cache = perInstance((): { voices?: VoiceRecord[]; until: number } => ({ until: 0 }));

/** A vendor's fixed list is kept for a while. An account's can change at any time, and is always fetched. */
export async function catalogue(provider: TtsProvider, io: StepContext): Promise<VoiceRecord[]> {
  const client = provider.connect(io);
  if (provider.hasStudio) return client.listVoices();
  const kept = cache(io);
  if (!kept.voices || io.clock.now() >= kept.until) {
    kept.voices = await client.listVoices();
    kept.until = io.clock.now() + FRESH_MS;
  }
  return kept.voices;
}

export function checkVoiceId(id: string): void {
  if (/^[\s.]*$/.test(id) || id.length > LONGEST_ID) {
    throw new Failure('voice-not-found', `the voice id is ${id.length > LONGEST_ID ? 'too long' : 'empty'}`);
  }
}

export async function findVoice(provider: TtsProvider, io: StepContext, id: string): Promise<VoiceRecord> {
  const { getVoice } = provider.connect(io);
  const found = getVoice ? await getVoice(id) : (await catalogue(provider, io)).find((voice) => voice.id === id);
  if (!found) throw new Failure('voice-not-found', `${provider.name} has no voice ${JSON.stringify(id)}`);
  return found;
}

export function requireStudio(provider: TtsProvider, what: string): void {
  if (!provider.hasStudio) throw new Failure('unsupported', `${provider.name} cannot ${what}`);
}

export function studioOf(provider: TtsProvider, io: StepContext): Studio {
  const { studio } = provider.connect(io);
  if (!studio) throw new Failure('internal', `${provider.name} has no studio`);
  return studio;
}
