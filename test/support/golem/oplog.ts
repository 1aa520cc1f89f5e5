/** The end of the instance, thrown through the component from inside a host call. */
export class Crash extends Error {}

export class Divergence extends Error {}

const isMark = ({ kind }) => ['invoked', 'step', 'completed'].includes(kind);

/**
 * Golem's operation log: committed entries, a buffer that a crash loses, and a cursor for replay.
 * `onPoint` is called after each append and after each commit, and may throw a `Crash`.
 */
export class Oplog {
  committed;
  /** The committed invocations, steps and results. */
  marks;
  level = 'smart';
  #buffer = [];
  #cursor = 0;
  #target = 0;
  #onPoint;

  constructor(committed, onPoint) {
    this.committed = committed;
    this.marks = committed.filter(isMark);
    this.#onPoint = onPoint;
  }

  /** Forgets what a crash loses, and starts a replay. */
  rewind() {
    this.#buffer = [];
    this.level = 'smart';
    this.#cursor = 0;
    this.#target = this.committed.length;
    this.#skipRegions();
  }

  get isLive() {
    return this.#cursor === this.#target;
  }

  get length() {
    return this.committed.length + this.#buffer.length;
  }

  append(entry) {
    this.#buffer.push(entry);
    this.#onPoint();
    if (this.#buffer.length > 128) this.commit();
  }

  commit() {
    if (this.#buffer.length === 0) return;
    this.marks.push(...this.#buffer.filter(isMark));
    this.committed.push(...this.#buffer.splice(0));
    this.#onPoint();
  }

  consume(kind, name) {
    const entry = this.committed[this.#cursor];
    if (this.isLive || entry.kind !== kind || (name !== undefined && entry.name !== name)) {
      const found = this.isLive ? 'nothing more' : `${entry.kind} ${entry.name ?? ''}`;
      throw new Divergence(`replay asked for ${kind} ${name ?? ''}, and the log holds ${found}`);
    }
    this.#cursor++;
    this.#skipRegions();
    return entry;
  }

  #skipRegions() {
    const opens = (entry) => entry.kind === 'level' && entry.level === 'persist-nothing';
    const closes = (entry) => entry.kind === 'completed' || (entry.kind === 'level' && !opens(entry));
    while (!this.isLive && opens(this.committed[this.#cursor])) {
      let end = this.#cursor + 1;
      while (end < this.#target && !closes(this.committed[end])) end++;
      this.#cursor = Math.min(end + 1, this.#target);
    }
  }
}
