export interface Abandonable {
  /** Frees what it holds. Later calls on it give this reason. */
  abandon(reason: string): Promise<void>;
}

/** A dropped handle tells us nothing, so past a limit the resource that was used longest ago is taken for abandoned. */
export class OpenResources {
  readonly #open = new Set<Abandonable>();
  readonly #most: number;
  readonly #kind: string;

  constructor(most: number, kind: string) {
    this.#most = most;
    this.#kind = kind;
  }

  async admit(resource: Abandonable): Promise<void> {
    const [oldest] = this.#open;
    if (oldest && this.#open.size >= this.#most) {
      this.#open.delete(oldest);
      await oldest.abandon(`more than ${this.#most} ${this.#kind} were open, and this one had lain idle the longest`);
    }
    this.#open.add(resource);
  }

  touch(resource: Abandonable): void {
    if (this.#open.delete(resource)) this.#open.add(resource);
  }

  release(resource: Abandonable): void {
    this.#open.delete(resource);
  }
}
