import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { closedAfterTest } from '../../support/cleanup.ts';

/**
 * Stands before a stand-in, on a thread of its own. From `remember()` on, it answers a request that it has seen before
 * from memory. A server's own time is the same for every client, so leaving it out gives the harshest ratios.
 */
export async function instantServer(standIn) {
  const thread = new Worker(new URL('instant-server-thread.js', import.meta.url), { workerData: standIn.url });
  const [url] = await once(thread, 'message');
  const moved = Object.entries(standIn.env).map(([name, value]) => [name, value.replace(standIn.url, url)]);
  return closedAfterTest({
    ...standIn,
    url,
    env: Object.fromEntries(moved),
    async remember() {
      thread.postMessage('remember');
      await once(thread, 'message');
    },
    close: () => thread.terminate(),
  });
}
