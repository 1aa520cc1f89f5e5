import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf } from '../shared/errors/failure.ts';

// A component blocks the thread that calls it, so a local server that it talks to needs a process of its own.

export interface Service {
  readonly url: string;
  close(): Promise<void>;
}

/** Runs a module that lies beside the calling one, as source or compiled, whichever that is. */
export function forkSibling(callerUrl: string, name: string, args: readonly string[]): ChildProcess {
  const extension = extname(callerUrl);
  return fork(fileURLToPath(new URL(name + extension, callerUrl)), args, {
    execArgv: extension === '.ts' ? process.execArgv : [],
    // In a process group of its own, so that after Ctrl-C it can close in good order.
    detached: true,
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
}

/** Runs a module that calls `offerService`. */
export async function startService(callerUrl: string, name: string, args: readonly string[] = []): Promise<Service> {
  const child = forkSibling(callerUrl, name, args);
  const exited = once(child, 'exit');
  const [reply]: unknown[] = await Promise.race([once(child, 'message'), exited]);
  if (typeof reply !== 'object' || reply === null) throw new Error('a local server ended before it was ready');
  if (!('url' in reply)) throw new Error(messageOf(reply));
  return {
    url: String(reply.url),
    async close() {
      if (child.connected) child.disconnect();
      await exited;
    },
  };
}

/** Keeps the service up until the parent closes it or ends. */
export async function offerService(start: (...args: string[]) => Promise<Service>): Promise<void> {
  const released = once(process, 'disconnect');
  try {
    const service = await start(...process.argv.slice(2));
    if (process.connected) process.send?.({ url: service.url });
    await released;
    await service.close();
  } catch (thrown) {
    await new Promise((sent) => process.send?.({ message: messageOf(thrown) }, sent));
  }
  process.exit();
}
