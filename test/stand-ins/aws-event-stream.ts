import { crc32 } from 'node:zlib';
import { authorizationOf, sha256Hex, sign } from './aws-signature.ts';

// AWS's event-stream framing and its chained signatures, from their published description, with none of the SDK's code.

const u32 = (value) => Buffer.from([value >>> 24, value >>> 16, value >>> 8, value]);

export function encodeFrame(headers, payload) {
  const fields = Buffer.concat(
    Object.entries(headers).flatMap(([name, value]) => [
      Buffer.from([name.length]),
      Buffer.from(name),
      Buffer.from([7, 0, value.length]),
      Buffer.from(value),
    ]),
  );
  const prelude = Buffer.concat([u32(16 + fields.length + payload.length), u32(fields.length)]);
  const message = Buffer.concat([prelude, u32(crc32(prelude)), fields, payload]);
  return Buffer.concat([message, u32(crc32(message))]);
}

export function jsonEvent(kind, name, json) {
  const headers = { ':message-type': kind, [`:${kind}-type`]: name, ':content-type': 'application/json' };
  return encodeFrame(headers, Buffer.from(JSON.stringify(json)));
}

/** Each header has its `value` and its `raw` bytes. */
function decodeFrame(frame) {
  const sound =
    frame.readUInt32BE(0) === frame.length &&
    frame.readUInt32BE(8) === crc32(frame.subarray(0, 8)) &&
    frame.readUInt32BE(frame.length - 4) === crc32(frame.subarray(0, -4));
  if (!sound) throw new Error('a frame has the wrong length or checksum');
  const end = 12 + frame.readUInt32BE(4);
  const headers = {};
  for (let offset = 12; offset < end; ) {
    const type = offset + 1 + frame[offset];
    const [from, length] = frame[type] === 8 ? [type + 1, 8] : [type + 3, frame.readUInt16BE(type + 1)];
    const raw = frame.subarray(offset, from + length);
    headers[frame.toString('utf8', offset + 1, type)] = { raw, value: frame.subarray(from, from + length) };
    offset = from + length;
  }
  return { headers, payload: frame.subarray(end, -4) };
}

/** The audio chunks of a request's body. Throws unless every frame is well signed and an empty one ends them. */
export function audioChunksOf({ headers, body }) {
  let { scope, signature } = authorizationOf(headers);
  const chunks = [];
  for (let offset = 0; offset < body.length; offset += body.readUInt32BE(offset)) {
    const outer = decodeFrame(body.subarray(offset, offset + body.readUInt32BE(offset)));
    const date = outer.headers[':date'];
    const time = new Date(Number(date.value.readBigInt64BE())).toISOString().replace(/[-:]|\.\d+/g, '');
    scope = time.slice(0, 8) + scope.slice(8);
    const signed = ['AWS4-HMAC-SHA256-PAYLOAD', time, scope, signature, sha256Hex(date.raw), sha256Hex(outer.payload)];
    signature = sign(scope, signed.join('\n'));
    if (outer.headers[':chunk-signature'].value.toString('hex') !== signature)
      throw new Error('a frame is badly signed');
    if (outer.payload.length === 0) return chunks;
    const event = decodeFrame(outer.payload);
    if (String(event.headers[':event-type'].value) !== 'AudioEvent') throw new Error('an event is not audio');
    chunks.push(event.payload);
  }
  throw new Error('the audio did not end with an empty frame');
}
