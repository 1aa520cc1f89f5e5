import { describe } from 'vitest';

/** A suite that needs something of the user's. Without it, the suite is skipped, and says so. */
export function describeLive(target, settings, body) {
  const missing = settings.filter((name) => !process.env[name]?.trim());
  if (missing.length > 0) process.stderr.write(`Skipping ${target}: set ${missing.join(' and ')} to run it.\n`);
  describe.runIf(missing.length === 0)(target, body);
}
