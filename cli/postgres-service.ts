import { mkdirSync } from 'node:fs';
import { lock } from 'proper-lockfile';
import { startEmbeddedPostgres } from './embedded-postgres.ts';
import { offerService } from './service.ts';

// Embedded PostgreSQL as a process of its own. The one argument, if any, is its folder.

await offerService(async (folder?: string) => {
  if (folder === undefined) return startEmbeddedPostgres();
  mkdirSync(folder, { recursive: true });
  // Two servers on one folder would corrupt it. The server holds this thread during a long query, hence the patience.
  const release = await lock(folder, { stale: 600_000, onCompromised: () => undefined }).catch(() => {
    throw new Error(`another command is using ${folder}; if none is, remove ${folder}.lock`);
  });
  const { url, close } = await startEmbeddedPostgres(folder);
  return { url, close: () => close().finally(release) };
});
