import { createHash, createHmac, randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { bytesOf } from '../../bytes/bytes.ts';
import { passThroughJournal } from '../pass-through-journal.ts';
import type { Host } from '../port.ts';
import { breathe } from './breathe.ts';
import { nodeFiles } from './files.ts';
import { nodeHttp } from './http.ts';

/** Runs the sources in the caller's process, on Node, Bun or Deno. */
export function nodeHost(overrides: Partial<Host> = {}): Host {
  return {
    name: 'node',
    clock: {
      now: () => Date.now(),
      sleep: (ms, signal) => sleep(ms, undefined, { signal }).catch(() => undefined),
    },
    files: nodeFiles,
    journal: passThroughJournal,
    breathe,
    http: overrides.http ?? nodeHttp().send,
    randomBytes: (length) => new Uint8Array(randomBytes(length)),
    sha256: (data, key) => bytesOf((key ? createHmac('sha256', key) : createHash('sha256')).update(data).digest()),
    environment: () => process.env,
    log: (line) => void process.stderr.write(`${line}\n`),
    run: (call) => call(),
    ...overrides,
  };
}
