import { Failure } from '../errors/failure.ts';
import { type Live, perInstance } from '../runtime/live.ts';
import type { Studio, TtsProvider, VoiceRecord } from './provider.ts';

const FRESH_MS = 5 * 60_000;

const cache = perInstance((): { voices?: VoiceRecord[]; until: number } => ({ until: 0 }));

/** A vendor's fixed list is kept for a while. An account's can change at any time, and is always fetched. */
export async function catalogue(provider: TtsProvider, live: Live): Promise<VoiceRecord[]> {
  const client = provider.connect(live);
  if (provider.hasStudio) return client.listVoices();
  const kept = cache(live);
  if (!kept.voices || live.clock.now() >= kept.until) {
    kept.voices = await client.listVoices();
    kept.until = live.clock.now() + FRESH_MS;
  }
  return kept.voices;
}

export async function findVoice(provider: TtsProvider, live: Live, id: string): Promise<VoiceRecord> {
  const { getVoice } = provider.connect(live);
  const found = getVoice ? await getVoice(id) : (await catalogue(provider, live)).find((voice) => voice.id === id);
  if (!found) throw new Failure('voice-not-found', `${provider.name} has no voice ${JSON.stringify(id)}`);
  return found;
}

export function requireStudio(provider: TtsProvider, what: string): void {
  if (!provider.hasStudio) throw new Failure('unsupported', `${provider.name} cannot ${what}`);
}

export function studioOf(provider: TtsProvider, live: Live): Studio {
  const { studio } = provider.connect(live);
  if (!studio) throw new Failure('internal', `${provider.name} has no studio`);
  return studio;
}
