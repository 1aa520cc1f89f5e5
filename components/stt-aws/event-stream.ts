import { EventStreamCodec, UniversalEventStreamMarshaller } from '@smithy/core/event-streams';
import { HttpRequest } from '@smithy/core/protocols';
import type { EventStreamMarshaller, EventStreamPayloadHandler, MessageSigner } from '@smithy/types';
import { fromUtf8, utf8 } from '../../shared/bytes/bytes.ts';
import { fromHex } from '../../shared/bytes/encoding.ts';
import { Failure } from '../../shared/errors/failure.ts';
import { VENDOR } from './api.ts';

// The SDK frames and signs events with Node's streams, or leaves it to a WebSocket. These do it with plain iterators.

const text = { utf8Encoder: (bytes: Uint8Array): string => fromUtf8(bytes), utf8Decoder: utf8 };

/** Each event is wrapped in a frame whose signature also covers the signature before it. */
async function* signed(
  events: AsyncIterable<Uint8Array>,
  signer: MessageSigner,
  seed: string,
): AsyncGenerator<Uint8Array> {
  const codec = new EventStreamCodec(text.utf8Encoder, text.utf8Decoder);
  let priorSignature = seed;
  for await (const body of events) {
    const signingDate = new Date();
    const headers = { ':date': { type: 'timestamp', value: signingDate } } as const;
    const { signature } = await signer.signMessage({ message: { body, headers }, priorSignature }, { signingDate });
    priorSignature = signature;
    const proof = { type: 'binary', value: fromHex(signature) } as const;
    yield codec.encode({ headers: { ...headers, ':chunk-signature': proof }, body });
  }
}

export function eventStreamPayloadHandlerProvider(options: {
  messageSigner(): Promise<MessageSigner>;
}): EventStreamPayloadHandler {
  return {
    async handle(next, args) {
      const { request } = args;
      if (HttpRequest.isInstance(request)) {
        const seed = /Signature=(\w+)$/.exec(request.headers.authorization ?? '')?.[1] ?? '';
        request.body = signed(request.body, await options.messageSigner(), seed);
      }
      return next(args);
    },
  };
}

/** The SDK reserves whatever length a frame claims, and the start of an HTML page claims a gigabyte. */
async function* withSaneLengths(body: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let lengthBytes: number[] = [];
  let toSkip = 0;
  for await (const chunk of body) {
    let offset = toSkip;
    while (offset < chunk.length) {
      lengthBytes.push(chunk[offset++] ?? 0);
      if (lengthBytes.length < 4) continue;
      const length = lengthBytes.reduce((sum, byte) => sum * 256 + byte);
      if (length < 16 || length >= 2 ** 24)
        throw new Failure('bad-reply', `${VENDOR} sent a reply that is not an event stream`);
      offset += length - 4;
      lengthBytes = [];
    }
    toSkip = offset - chunk.length;
    yield chunk;
  }
}

export function eventStreamSerdeProvider(): EventStreamMarshaller {
  const marshaller = new UniversalEventStreamMarshaller(text);
  return {
    serialize: (input, serializer) => marshaller.serialize(input, serializer),
    deserialize: (body, deserializer) => marshaller.deserialize(withSaneLengths(body), deserializer),
  };
}
