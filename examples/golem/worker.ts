import { transcribe } from 'golem:stt/transcription@1.0.0';
import { synthesize } from 'golem:tts/synthesis@1.0.0';
import { getVoice, listVoices } from 'golem:tts/voices@1.0.0';
import { upsertCollection } from 'golem:vector/collections@1.0.0';
import { findSimilar } from 'golem:vector/search@1.0.0';
import type { VectorData } from 'golem:vector/types@1.0.0';
import { getVector, upsertVector } from 'golem:vector/vectors@1.0.0';

// A voice notebook. It holds no recovery code: after a crash Golem calls it again, and the providers answer each
// finished call from the log.

const COLLECTION = 'notes';
const DIMENSIONS = 256;

/** Counts words into buckets. A real app would call an embedding model here. */
function embed(text: string): VectorData {
  const counts = new Float32Array(DIMENSIONS);
  for (const word of text
    .toLowerCase()
    .split(/[\s.,!?]+/)
    .filter(Boolean)) {
    const bucket = [...word].reduce((hash, letter) => (hash * 31 + letter.charCodeAt(0)) % DIMENSIONS, 0);
    counts[bucket] = (counts[bucket] ?? 0) + 1;
  }
  return { tag: 'dense', val: counts };
}

function remember(id: string, audio: Uint8Array): string {
  const text = transcribe(audio, { format: 'wav' }, undefined).alternatives[0]?.text;
  if (!text) throw 'nothing was said';
  upsertCollection(COLLECTION, undefined, DIMENSIONS, 'cosine', undefined, undefined);
  upsertVector(COLLECTION, id, embed(text), [['text', { tag: 'string-val', val: text }]], undefined);
  return text;
}

function recall(question: string): [string, Uint8Array] {
  const [hit] = findSimilar(COLLECTION, embed(question), 1, undefined);
  const text = hit && getVector(COLLECTION, hit.id, undefined)?.metadata?.[0]?.[1];
  if (text?.tag !== 'string-val') throw 'there are no notes';
  using voices = listVoices({ language: 'en' });
  using voice = getVoice(voices.getNext()[0]?.id ?? '');
  const options = { audioConfig: { format: 'wav', sampleRate: 16_000 } } as const;
  return [text.val, synthesize({ content: text.val, textType: 'plain' }, voice, options).audioData];
}

/** A provider's error arrives as the payload of an exception, and a thrown string becomes our own. */
function withTextErrors<Args extends unknown[], Result>(call: (...args: Args) => Result): (...args: Args) => Result {
  return (...args) => {
    try {
      return call(...args);
    } catch (thrown) {
      if (typeof thrown !== 'object' || thrown === null || !('payload' in thrown)) throw thrown;
      throw JSON.stringify(thrown.payload, (_key, value) => (typeof value === 'bigint' ? Number(value) : value));
    }
  };
}

export const api = { remember: withTextErrors(remember), recall: withTextErrors(recall) };
