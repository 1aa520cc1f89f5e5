import { getDirectories } from 'wasi:filesystem/preopens@0.2.12';
import type { Descriptor, OpenFlags } from 'wasi:filesystem/types@0.2.12';
import { concat } from '../../bytes/bytes.ts';
import { fileFault } from '../faults.ts';
import type { Files } from '../port.ts';
import { caseOf } from './payload.ts';

const DENIED = new Set(['access', 'not-permitted', 'read-only']);
const BLOCK = 1 << 20;

interface Preopened {
  readonly directory: Descriptor;
  readonly root: string[];
}

let preopened: Preopened[] | undefined;

function sharedDirectories(): Preopened[] {
  return getDirectories()
    .map(([directory, root]) => ({ directory, root: segments(root) }))
    .sort((a, b) => b.root.length - a.root.length);
}

function segments(path: string): string[] {
  return path.split('/').filter((segment) => segment !== '' && segment !== '.');
}

/** Finds the innermost directory that the host has shared and that holds the path. */
function locate(path: string): { directory: Descriptor; relative: string } {
  preopened ??= sharedDirectories();
  const wanted = segments(path);
  const match = preopened.find(({ root }) => root.every((segment, index) => wanted[index] === segment));
  if (!match) throw fileFault(path, 'the host shares no directory that holds it', true);
  return { directory: match.directory, relative: wanted.slice(match.root.length).join('/') };
}

function at<T>(path: string, use: (directory: Descriptor, relative: string) => T): T {
  const { directory, relative } = locate(path);
  try {
    return use(directory, relative);
  } catch (thrown) {
    const { tag } = caseOf(thrown);
    throw fileFault(path, tag === 'no-entry' ? 'no such file or directory' : tag.replaceAll('-', ' '), DENIED.has(tag));
  }
}

function withFile<T>(path: string, flags: OpenFlags, use: (file: Descriptor) => T): T {
  return at(path, (directory, relative) => {
    const file = directory.openAt(
      { symlinkFollow: true },
      relative,
      flags,
      flags.create ? { write: true } : { read: true },
    );
    try {
      return use(file);
    } finally {
      file[Symbol.dispose]();
    }
  });
}

export const wasiFiles: Files = {
  attach() {
    preopened = sharedDirectories();
  },
  read: (path, offset, length) =>
    withFile(path, {}, (file) => {
      const parts: Uint8Array[] = [];
      for (let done = 0; done < length; ) {
        const [bytes] = file.read(BigInt(Math.min(BLOCK, length - done)), BigInt(offset + done));
        if (bytes.length === 0) break;
        parts.push(bytes);
        done += bytes.length;
      }
      return concat(parts);
    }),
  write: (path, offset, bytes) =>
    withFile(path, { create: true, truncate: offset === 'replace' }, (file) => {
      const start = offset === 'replace' ? 0 : offset;
      for (let done = 0; done < bytes.length; ) {
        done += Number(file.write(bytes.subarray(done, done + BLOCK), BigInt(start + done)));
      }
    }),
  rename(from, to) {
    const target = locate(to);
    at(from, (directory, relative) => directory.renameAt(relative, target.directory, target.relative));
  },
  remove: (path) => at(path, (directory, relative) => directory.unlinkFileAt(relative)),
};
