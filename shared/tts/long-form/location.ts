import type { AudioFormat } from 'golem:tts/types@1.0.0';
import { parseUrl } from '../../config/settings.ts';
import { Failure } from '../../errors/failure.ts';

export interface ObjectLocation {
  readonly scheme: 's3' | 'gs';
  readonly bucket: string;
  /** Empty or ending in a slash for a folder. */
  readonly name: string;
}

/** `shown` is safe to log and to return: it leaves out a presigned URL's signature. */
export type Location = { readonly shown: string; readonly format: AudioFormat } & (
  | ObjectLocation
  | { readonly scheme: 'presigned'; readonly url: URL }
  | { readonly scheme: 'file'; readonly path: string }
);

const EXTENSIONS = new Map<string, AudioFormat>([
  ['wav', 'wav'],
  ['flac', 'flac'],
  ['pcm', 'pcm'],
  ['ogg', 'ogg-opus'],
  ['opus', 'ogg-opus'],
  ['aac', 'aac'],
  ['ulaw', 'mulaw'],
  ['alaw', 'alaw'],
]);
const LONGEST_LOCATION = 8192;

export function invalidLocation(reason: string): Failure {
  return new Failure('invalid-storage', reason);
}

export function isFolder({ name }: ObjectLocation): boolean {
  return name === '' || name.endsWith('/');
}

export function parseLocation(given: string): Location {
  const text = given.trim();
  if (text === '' || text.length > LONGEST_LOCATION || /[^ -~\u0080-\uffff]/.test(text)) {
    throw invalidLocation('the output location must be one line: s3://, gs://, a presigned https:// URL or a path');
  }
  const [, written, rest = text] = /^([a-z][a-z\d+.-]*):\/\/(.*)$/i.exec(text) ?? [];
  const scheme = written?.toLowerCase() ?? 'file';
  if (scheme === 's3' || scheme === 'gs') {
    const [, bucket, name = ''] = /^([a-z\d][a-z\d._-]{1,220}[a-z\d])(?:\/(.*))?$/.exec(rest) ?? [];
    if (!bucket || /(^|\/)\.\.?(\/|$)/.test(name)) {
      throw invalidLocation(`${JSON.stringify(text)} is not like ${scheme}://bucket/name.mp3`);
    }
    return { scheme, bucket, name, shown: text, format: formatOf(name) };
  }
  if (scheme === 'https' || scheme === 'http') {
    const url = parseUrl(text);
    if (!url || url.username || url.password) throw invalidLocation('the presigned URL is malformed');
    return { scheme: 'presigned', url, shown: url.origin + url.pathname, format: formatOf(url.pathname) };
  }
  if (scheme !== 'file') throw invalidLocation(`audio cannot be written to ${scheme}://; use s3, gs, https or a path`);
  if (/(^|\/)\.{0,2}$/.test(rest)) throw invalidLocation(`${JSON.stringify(text)} names a folder, not a file`);
  return { scheme, path: rest, shown: text, format: formatOf(rest) };
}

function formatOf(name: string): AudioFormat {
  const extension = /\.(\w+)$/.exec(name)?.[1]?.toLowerCase() ?? '';
  if (/^(m4[ab]|mp4|webm|wma|aiff?)$/.test(extension)) {
    throw new Failure(
      'unsupported-format',
      `.${extension} cannot be written; use .mp3 or .${[...EXTENSIONS.keys()].join(', .')}`,
    );
  }
  return EXTENSIONS.get(extension) ?? 'mp3';
}
