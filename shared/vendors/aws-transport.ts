import { HttpResponse } from '@smithy/core/protocols';
import type { HttpRequest } from '@smithy/types';
import { bytesOf, utf8 } from '../bytes/bytes.ts';
import { Failure, toFailure } from '../errors/failure.ts';
import type { ByteSource, HttpMethod } from '../host/port.ts';
import { exchange } from '../http/client.ts';
import { readAll, readErrorReply } from '../http/reply.ts';
import type { RequestBody } from '../http/request-body.ts';
import { parseRetryAfter } from '../http/retry.ts';
import { encodeQuery } from '../http/url.ts';
import type { StepContext } from '../runtime/step-context.ts';
import { type AwsClassifier, toAwsFailure } from './aws-errors.ts';

/** A reply's body, as the SDK carries it: it is read only when someone asks. */
export class AwsBody implements ByteSource, AsyncIterable<Uint8Array> {
  // The SDK accepts a streamed body by this name. A real one would bring in the engine's event loop.
  static readonly name = 'ReadableStream';
  readonly read: ByteSource['read'];
  readonly close: ByteSource['close'];

  constructor(source: ByteSource) {
    // The SDK appends advice about its own internals to any error that lacks this field.
    this.read = () =>
      source.read().catch((thrown: unknown) => Promise.reject(Object.assign(toFailure(thrown), { $metadata: {} })));
    this.close = source.close;
  }

  /** The body in a command's output, such as Polly's `AudioStream`. Use this, not the SDK's `transformTo…` methods. */
  static of(body: unknown): AwsBody {
    if (body instanceof AwsBody) return body;
    throw new Failure('bad-reply', 'AWS sent a reply with no body');
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    try {
      for (let part = await this.read(); part; part = await this.read()) yield bytesOf(part);
    } finally {
      this.close();
    }
  }

  async all(): Promise<Uint8Array> {
    return bytesOf(await readAll(this).finally(this.close));
  }
}

export interface AwsService {
  /** How errors name it, such as `Amazon Polly`. */
  readonly vendor: string;
  /** Absent for AWS's own. */
  readonly endpoint: URL | undefined;
  readonly classify?: AwsClassifier | undefined;
  readonly maxReplyBytes?: number | undefined;
  readonly prefersHttp2?: boolean | undefined;
}

export interface AwsHandler {
  handle(request: HttpRequest): Promise<{ response: HttpResponse }>;
  updateHttpClientConfig(): void;
  httpHandlerConfigs(): Record<string, never>;
}

const METHODS: readonly HttpMethod[] = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'];

/** Sends the SDK's signed requests over our transport. An error reply becomes a `Failure` before the SDK sees it. */
export function awsHandler(io: StepContext, service: AwsService): AwsHandler {
  const { vendor, classify, maxReplyBytes, prefersHttp2 } = service;
  return {
    async handle(request) {
      const method = METHODS.find((known) => known === request.method);
      if (!method) throw new Failure('internal', `the AWS client asked for the method ${request.method}`);
      const { headers } = request;
      const reply = await exchange(io, {
        method,
        url: urlOf(request),
        headers,
        body: bodyOf(request),
        maxReplyBytes,
        prefersHttp2,
      });
      if (reply.status < 200 || reply.status >= 300) {
        const refusal = await readErrorReply(reply, vendor, (text) => io.secrets.hide(text));
        const retryAfterSeconds = parseRetryAfter(reply.headers.get('retry-after'), io.clock.now);
        throw toAwsFailure(refusal, classify).with({ retryAfterSeconds });
      }
      const fields = { statusCode: reply.status, headers: Object.fromEntries(reply.headers), body: new AwsBody(reply) };
      return { response: new HttpResponse(fields) };
    },
    updateHttpClientConfig() {},
    httpHandlerConfigs: () => ({}),
  };
}

function urlOf({ protocol, hostname, port, path, query = {} }: HttpRequest): URL {
  const search = encodeQuery(Object.fromEntries(Object.entries(query).map(([name, value]) => [name, value ?? ''])));
  const url = new URL(`${protocol}//${hostname}${port ? `:${port}` : ''}${path}${search && `?${search}`}`);
  // URL parsers resolve dot segments, which would send the request to another resource than was named.
  if (/\/\.\.?(\/|$)/.test(path)) throw new Failure('invalid-input', '"." and ".." cannot be used as a name or id');
  return url;
}

function bodyOf(request: HttpRequest): RequestBody | undefined {
  const body: string | Uint8Array | AsyncIterable<Uint8Array> | undefined = request.body;
  if (!body) return undefined;
  if (typeof body !== 'string' && !ArrayBuffer.isView(body)) return { headers: {}, open: () => body };
  const bytes = typeof body === 'string' ? utf8(body) : bytesOf(body);
  return { headers: { 'content-length': String(bytes.length) }, open: () => [bytes] };
}
