import { forkSibling } from '../service.ts';

export interface ProgressState {
  readonly label: string;
  readonly done: number;
  /** Absent when the size of the work is not known. */
  readonly total: number | undefined;
}

export interface Progress {
  update(done: number, total?: number): void;
  /** Prints a line to stderr, above the bar. */
  say(line: string): void;
}

/** Shows a bar on a terminal. Another process draws it, since a component blocks this one while it works. */
export async function withProgress<T>(label: string, work: (progress: Progress) => Promise<T> | T): Promise<T> {
  const drawer = process.stderr.isTTY ? forkSibling(import.meta.url, 'progress-drawer', []) : undefined;
  const closed = new Promise((resolve) => (drawer ? drawer.on('exit', resolve) : resolve(undefined)));
  const progress: Progress = {
    update: (done, total) => void drawer?.send({ label, done, total } satisfies ProgressState),
    say: (line) => void process.stderr.write(`${drawer ? '\r\x1b[K' : ''}${line}\n`),
  };
  progress.update(0);
  try {
    return await work(progress);
  } finally {
    drawer?.disconnect();
    await closed;
  }
}
