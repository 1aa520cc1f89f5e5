import { getEnvironment } from 'wasi:cli/environment@0.2.12';
import { getStderr } from 'wasi:cli/stderr@0.2.12';
import { now } from 'wasi:clocks/wall-clock@0.2.12';
import { getRandomBytes } from 'wasi:random/random@0.2.12';
import { drive } from '#drive';
import { utf8 } from '../../bytes/bytes.ts';
import type { Environment } from '../../config/settings.ts';
import type { Clock, Host, Journal } from '../port.ts';
import { wasiFiles } from './files.ts';
import { connectGlobals } from './globals.ts';
import { sendOverWasi } from './http.ts';
import { wait } from './reactor.ts';
import { streamFault } from './streams.ts';

const LARGEST_BLOCKING_WRITE = 4096;

const clock: Clock = {
  now() {
    const { seconds, nanoseconds } = now();
    return Number(seconds) * 1000 + Math.floor(nanoseconds / 1e6);
  },
  async sleep(ms, signal) {
    await wait(undefined, ms, signal);
  },
};

function log(line: string): void {
  const bytes = utf8(`${line}\n`);
  const stderr = getStderr();
  try {
    for (let offset = 0; offset < bytes.length; offset += LARGEST_BLOCKING_WRITE) {
      stderr.blockingWriteAndFlush(bytes.subarray(offset, offset + LARGEST_BLOCKING_WRITE));
    }
  } catch (thrown) {
    // A closed stderr must not fail the call, and there is nowhere left to report it. This frees the error.
    streamFault(thrown);
  } finally {
    stderr[Symbol.dispose]();
  }
}

export function wasiHost(name: string, journal: Journal): Host {
  // Golem writes all of it to its log at each read.
  let environment: Environment | undefined;
  const host: Host = {
    name,
    clock,
    journal,
    log,
    files: wasiFiles,
    http: sendOverWasi,
    randomBytes: (length) => getRandomBytes(BigInt(length)),
    environment() {
      environment ??= Object.fromEntries(getEnvironment());
      return environment;
    },
    run(call) {
      connectGlobals(host);
      return drive(call());
    },
  };
  return host;
}
