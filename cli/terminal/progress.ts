export interface Progress {
  /** Without a total, the size of the work is not known. */
  update(done: number, total?: number): void;
  /** Prints a line to stderr, above the bar. */
  say(line: string): void;
}

const WIDTH = 24;
const FRAME_MS = 100;
/** Work that ends sooner shows no bar. */
const QUIET_FRAMES = 3;
const CLEAR_LINE = '\r\x1b[K';

function bar(frame: number, share: number | undefined): string {
  const seconds = `${Math.floor((frame * FRAME_MS) / 1000)} s`;
  if (share === undefined) {
    const at = Math.abs((frame % (2 * (WIDTH - 3))) - (WIDTH - 3));
    return `[${'###'.padStart(at + 3, '-').padEnd(WIDTH, '-')}] ${seconds}`;
  }
  return `[${'#'.repeat(Math.round(share * WIDTH)).padEnd(WIDTH, '-')}] ${Math.floor(share * 100)}% ${seconds}`;
}

/** Shows a bar on a terminal. */
export async function withProgress<T>(label: string, work: (progress: Progress) => Promise<T>): Promise<T> {
  const { stderr } = process;
  let frame = 0;
  let share: number | undefined;
  function draw(): void {
    if (++frame > QUIET_FRAMES)
      stderr.write(CLEAR_LINE + `${label} ${bar(frame, share)}`.slice(1 - (stderr.columns || 80)));
  }
  const clear = (): void => void (frame > QUIET_FRAMES && stderr.write(CLEAR_LINE));
  const timer = stderr.isTTY ? setInterval(draw, FRAME_MS) : undefined;
  try {
    return await work({
      update(done, total) {
        share = total ? Math.min(1, done / total) : undefined;
      },
      say(line) {
        clear();
        stderr.write(`${line}\n`);
      },
    });
  } finally {
    clearInterval(timer);
    clear();
  }
}
