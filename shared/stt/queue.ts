import { Pipeline } from '../durability/pipeline.ts';
import type { Live } from '../runtime/live.ts';
import type { SttContext } from './context.ts';
import { placed } from './hypotheses.ts';
import type { Piece } from './pieces.ts';
import type { Recognition, RecognizeRequest, Wishes } from './provider.ts';
import { warn } from './warnings.ts';

/** Pieces that are recognised side by side, and whose results are taken in order. A failure removes its piece. */
export interface Queue {
  readonly size: number;
  add(piece: Piece): void;
  /** Starts what there is room for. */
  advance(): Promise<void>;
  /** The first result, if it is there. */
  poll(): Promise<Recognition | undefined>;
  take(): Promise<Recognition>;
  cancel(): Promise<void>;
}

/** One `transcribe` call or one stream. */
export interface Order extends SttContext {
  /** Steps are named after it. */
  readonly name: string;
  readonly wishes: Wishes;
  readonly storedVocabulary: string | undefined;
}

/** A vendor says nothing while it works, so the timeout is granted anew for each such stretch of audio. */
const SECONDS_PER_TIMEOUT = 300;
const POLL_PATIENCE_MS = 2;

export function stepArgs({ wishes }: Order, { start, data }: Piece): object {
  return { audio: data, start, ...wishes };
}

export function requestFor(live: Live, { provider, wishes, storedVocabulary }: Order, piece: Piece): RecognizeRequest {
  if (wishes.speakers && piece.start > 0) {
    warn(live, 'the audio goes in several requests, and a speaker has another id in each');
  }
  if (wishes.phrases.length > provider.mostPhrases) {
    warn(live, `only the first ${provider.mostPhrases} phrases are used`);
  }
  return { ...wishes, phrases: wishes.phrases.slice(0, provider.mostPhrases), storedVocabulary, audio: piece.load() };
}

export function directQueue(order: Order): Queue {
  const pipeline = new Pipeline<Recognition>(order.durable);
  return {
    get size() {
      return pipeline.size;
    },
    add(piece) {
      pipeline.add({ name: order.name, kind: 'read', args: stepArgs(order, piece) }, async (live) => {
        const timeoutMs = live.timeoutMs * Math.max(1, Math.ceil((piece.seconds ?? 0) / SECONDS_PER_TIMEOUT));
        const request = requestFor(live, order, piece);
        return placed(await order.provider.direct.recognize(live.with({ timeoutMs }), request), piece.start);
      });
    },
    advance: () => pipeline.advance(),
    poll: async () => (await pipeline.poll(POLL_PATIENCE_MS))?.value,
    take: () => pipeline.take(),
    cancel: () => pipeline.cancel(),
  };
}
