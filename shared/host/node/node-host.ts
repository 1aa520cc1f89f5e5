import './builtins.ts';
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { passThroughJournal } from '../pass-through-journal.ts';
import type { Host } from '../port.ts';
import { pgOverTcp } from '../sql/pg-over-tcp.ts';
import type { SqlPort } from '../sql/port.ts';
import { nodeFiles } from './files.ts';
import { sendOverNode } from './http.ts';
import { connectOverNode } from './tcp.ts';

/** Runs the sources on Node, with no build. Tests replace the parts that they want to watch. */
export function nodeHost(overrides: Partial<Host> = {}): Host {
  return {
    name: 'node',
    clock: {
      now: () => Date.now(),
      sleep: (ms, signal) => sleep(ms, undefined, { signal }).catch(() => undefined),
    },
    files: nodeFiles,
    journal: passThroughJournal,
    http: sendOverNode,
    randomBytes: (length) => new Uint8Array(randomBytes(length)),
    environment: () => process.env,
    log: (line) => void process.stderr.write(`${line}\n`),
    run: (call) => call(),
    ...overrides,
  };
}

export const nodeSql: SqlPort = pgOverTcp(connectOverNode);
