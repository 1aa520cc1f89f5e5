import { type InTurn, takingTurns } from '../../shared/runtime/turns.ts';
import { type Channel, drop } from '../common/backend.ts';
import { compact } from '../common/results.ts';
import type { TtsBackend, TtsInterfaces } from './backend.ts';
import type { Voice, VoiceChoice } from './types.ts';
import { findByIdOrName, findDefault, type VoiceHandle } from './voice-lookup.ts';

export interface HeldVoice {
  readonly id: string;
  readonly handle: VoiceHandle;
  /** The one that made the handle, through which its own functions are called. */
  readonly channel: Channel<TtsInterfaces>;
  readonly inTurn: InTurn;
}

type Find = (interfaces: TtsInterfaces) => Promise<VoiceHandle> | VoiceHandle;
type Signal = AbortSignal | undefined;

/** One handle for each voice that a client has used, so that it is looked up once and keeps its defaults. */
export class VoiceCache {
  readonly #backend: TtsBackend;
  readonly #byId = new Map<string, HeldVoice>();
  readonly #byRequest = new Map<string, HeldVoice>();
  /** By the object that the caller was given. */
  readonly #byObject = new WeakMap<object, HeldVoice>();
  readonly #lookups = new Map<string, InTurn>();

  constructor(backend: TtsBackend) {
    this.#backend = backend;
  }

  async resolve({
    voice,
    language = 'en',
    signal,
  }: {
    voice?: VoiceChoice | undefined;
    language?: string | undefined;
    signal?: Signal;
  }): Promise<HeldVoice> {
    if (voice === undefined)
      return this.#once(`for ${language}`, signal, (interfaces) => findDefault(interfaces, language));
    const wanted = typeof voice === 'string' ? voice : voice.id;
    const known = (typeof voice === 'object' ? this.#byObject.get(voice) : undefined) ?? this.#byId.get(wanted);
    return known ?? this.#once(`called ${wanted}`, signal, (interfaces) => findByIdOrName(interfaces, wanted));
  }

  /** Asks the provider, whatever is known already. */
  get(signal: Signal, find: Find): Promise<Voice> {
    const channel = this.#backend.open();
    return channel.run(signal, async (interfaces) => {
      const handle = await find(interfaces);
      const voice = await describeVoice(handle);
      this.#byObject.set(voice, this.#keep(voice.id, handle, channel));
      return voice;
    });
  }

  /** A copy may have the id of its original, and is then known by its object alone. */
  async addCopy(handle: VoiceHandle, original: HeldVoice): Promise<Voice> {
    const voice = await describeVoice(handle);
    const held = { ...original, id: voice.id, handle };
    this.#byObject.set(voice, held);
    if (!this.#byId.has(voice.id)) this.#byId.set(voice.id, held);
    return voice;
  }

  forget(deleted: HeldVoice): void {
    for (const known of [this.#byId, this.#byRequest]) {
      for (const [key, held] of known) if (held === deleted) known.delete(key);
    }
  }

  close(): void {
    for (const { handle } of this.#byId.values()) drop(handle);
    this.#byId.clear();
    this.#byRequest.clear();
  }

  /** Calls that want the same voice wait for the first. If that one is stopped, the next looks for itself. */
  async #once(request: string, signal: Signal, find: Find): Promise<HeldVoice> {
    const known = this.#byRequest.get(request);
    if (known) return known;
    const inTurn = this.#lookups.get(request) ?? takingTurns();
    this.#lookups.set(request, inTurn);
    const channel = this.#backend.open();
    const lookUp = async (interfaces: TtsInterfaces): Promise<HeldVoice> => {
      let held = this.#byRequest.get(request);
      if (!held) {
        const handle = await find(interfaces);
        held = this.#keep(await handle.getId(), handle, channel);
        this.#byRequest.set(request, held);
      }
      return held;
    };
    return channel
      .run(signal, (interfaces) => inTurn(() => lookUp(interfaces)))
      .finally(() => this.#lookups.delete(request));
  }

  #keep(id: string, handle: VoiceHandle, channel: Channel<TtsInterfaces>): HeldVoice {
    const held = this.#byId.get(id) ?? { id, handle, channel, inTurn: takingTurns() };
    if (held.handle !== handle) drop(handle);
    this.#byId.set(id, held);
    return held;
  }
}

async function describeVoice(handle: VoiceHandle): Promise<Voice> {
  return compact({
    id: await handle.getId(),
    name: await handle.getName(),
    language: await handle.getLanguage(),
    additionalLanguages: [...(await handle.getAdditionalLanguages())],
    gender: await handle.getGender(),
    quality: await handle.getQuality(),
    description: await handle.getDescription(),
    provider: await handle.getProviderId(),
    supportsSsml: await handle.supportsSsml(),
    sampleRates: [...(await handle.getSampleRates())],
    formats: await handle.getSupportedFormats(),
  });
}
