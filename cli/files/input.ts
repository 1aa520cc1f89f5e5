import { createReadStream } from 'node:fs';
import { addAbortSignal } from 'node:stream';
import { messageOf } from '../../shared/errors/failure.ts';
import { CommandError } from '../exit-codes.ts';
import { signal } from '../interrupt.ts';

/** `-` is standard input. */
export function nameOf(path: string): string {
  return path === '-' ? 'standard input' : path;
}

export function fileError(action: string, path: string, thrown: unknown): CommandError {
  // Node words it as "ENOENT: no such file or directory, open 'path'".
  return new CommandError(
    `cannot ${action} ${nameOf(path)}: ${messageOf(thrown).replace(/^E[A-Z]+: (.*?), \w+( '.*)?$/s, '$1')}`,
  );
}

export async function* readChunks(path: string): AsyncGenerator<Uint8Array> {
  if (path === '-' && process.stdin.isTTY) throw new CommandError('name a file, or pipe one to standard input');
  try {
    yield* addAbortSignal(signal, path === '-' ? process.stdin : createReadStream(path));
  } catch (thrown) {
    throw fileError('read', path, thrown);
  }
}

export async function readBytes(path: string): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of readChunks(path)) chunks.push(chunk);
  return Buffer.concat(chunks);
}
