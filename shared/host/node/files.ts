import { closeSync, constants, fstatSync, openSync, readSync, renameSync, unlinkSync, writeSync } from 'node:fs';
import { messageOf } from '../../errors/failure.ts';
import { fileFault } from '../faults.ts';
import type { Files } from '../port.ts';
import { errorCode } from './streams.ts';

const DENIED = new Set(['EACCES', 'EPERM', 'EROFS']);

function at<T>(path: string, use: () => T): T {
  try {
    return use();
  } catch (thrown) {
    const code = errorCode(thrown) ?? '';
    throw fileFault(path, code === 'ENOENT' ? 'no such file or directory' : messageOf(thrown), DENIED.has(code));
  }
}

function withFile<T>(path: string, flags: number, use: (file: number) => T): T {
  return at(path, () => {
    const file = openSync(path, flags);
    try {
      return use(file);
    } finally {
      closeSync(file);
    }
  });
}

export const nodeFiles: Files = {
  attach() {},
  read: (path, offset, length) =>
    withFile(path, constants.O_RDONLY, (file) => {
      const bytes = new Uint8Array(Math.max(0, Math.min(length, fstatSync(file).size - offset)));
      return bytes.subarray(0, readSync(file, bytes, 0, bytes.length, offset));
    }),
  write(path, offset, bytes) {
    const start = offset === 'replace' ? 0 : offset;
    withFile(path, constants.O_WRONLY | constants.O_CREAT | (offset === 'replace' ? constants.O_TRUNC : 0), (file) => {
      for (let done = 0; done < bytes.length; ) done += writeSync(file, bytes, done, bytes.length - done, start + done);
    });
  },
  rename: (from, to) => at(from, () => renameSync(from, to)),
  remove: (path) => at(path, () => unlinkSync(path)),
};
