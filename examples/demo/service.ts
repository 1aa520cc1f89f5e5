import { fork } from 'node:child_process';
import { once } from 'node:events';

import { fileURLToPath } from 'node:url';
import { messageOf } from '../../shared/errors/failure.ts';

// A component blocks the thread that calls it, so a local server that it talks to needs a process of its own.

export interface Service {
  readonly url: string;
  close(): Promise<void>;
}

/** Runs a module beside the calling one, which calls `offerService`. */
export async function startService(callerUrl: string, name: string): Promise<Service> {
  const child = fork(fileURLToPath(new URL(`${name}.ts`, callerUrl)), {
    // In a process group of its own, so that after Ctrl-C it can close in good order.
    detached: true,
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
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
export async function offerService(start: () => Promise<Service>): Promise<void> {
  const released = once(process, 'disconnect');
  try {
    const service = await start();
    if (process.connected) process.send?.({ url: service.url });
    await released;
    await service.close();
  } catch (thrown) {
    await new Promise((sent) => process.send?.({ message: messageOf(thrown) }, sent));
  }
  process.exit();
}
