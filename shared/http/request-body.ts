import { totalLength, utf8 } from '../bytes/bytes.ts';
import { toHex } from '../bytes/encoding.ts';
import type { Host, HttpRequest } from '../host/port.ts';
import { encodeMultipart, type Form } from './multipart.ts';
import { encodeQuery, type Query } from './url.ts';

/** At most one of these. */
export interface BodyOptions {
  readonly json?: unknown;
  /** JSON that is already serialised. */
  readonly jsonText?: string;
  readonly form?: Form;
  readonly urlEncoded?: Query;
  readonly bytes?: Uint8Array | readonly Uint8Array[];
  /** Called once for each attempt. Sent in chunks, unless the request sets `content-length`. */
  readonly stream?: () => Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
}

export interface RequestBody {
  readonly headers: Readonly<Record<string, string>>;
  open(): HttpRequest['body'];
}

export function encodeBody(options: BodyOptions, host: Host): RequestBody | undefined {
  const { json, jsonText, form, urlEncoded, bytes, stream } = options;
  if (stream) return { headers: {}, open: stream };
  if (bytes) return whole([bytes].flat(), 'application/octet-stream');
  if (urlEncoded) return whole([utf8(encodeQuery(urlEncoded))], 'application/x-www-form-urlencoded');
  if (form) {
    const boundary = `patchbay-${toHex(host.randomBytes(16))}`;
    return whole(encodeMultipart(form, boundary), `multipart/form-data; boundary=${boundary}`);
  }
  const text = jsonText ?? (json === undefined ? undefined : JSON.stringify(json));
  return text === undefined ? undefined : whole([utf8(text)], 'application/json');
}

function whole(parts: readonly Uint8Array[], type: string): RequestBody {
  return { headers: { 'content-type': type, 'content-length': String(totalLength(parts)) }, open: () => parts };
}
