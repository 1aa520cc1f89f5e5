import type { ProgressState } from './progress.ts';

const WIDTH = 24;
const FRAME_MS = 100;
/** Work that ends sooner shows no bar. */
const QUIET_FRAMES = 3;

let state: ProgressState | undefined;
let frame = 0;

function line({ label, done, total }: ProgressState): string {
  const seconds = `${Math.floor((frame * FRAME_MS) / 1000)} s`;
  if (!total) {
    const at = Math.abs((frame % (2 * (WIDTH - 3))) - (WIDTH - 3));
    return `${label} [${'###'.padStart(at + 3, '-').padEnd(WIDTH, '-')}] ${seconds}`;
  }
  const share = Math.min(1, done / total);
  return `${label} [${'#'.repeat(Math.round(share * WIDTH)).padEnd(WIDTH, '-')}] ${Math.floor(share * 100)}% ${seconds}`;
}

setInterval(() => {
  if (++frame > QUIET_FRAMES && state)
    process.stderr.write(`\r\x1b[K${line(state).slice(-((process.stderr.columns || 80) - 1))}`);
}, FRAME_MS);

function finish(): void {
  if (frame > QUIET_FRAMES) process.stderr.write('\r\x1b[K');
  process.exit();
}

process.on('message', (message: ProgressState) => {
  state = message;
});
process.on('disconnect', finish);
if (!process.connected) finish();
