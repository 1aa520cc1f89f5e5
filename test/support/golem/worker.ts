import { isDeepStrictEqual } from 'node:util';
import { mapValues, plainCaller } from '../handles.ts';
import { durabilityImports } from './durability-api.ts';
import { Crash, Divergence, Oplog } from './oplog.ts';
import { rdbmsImports } from './rdbms.ts';
import { recording, withRecordedCalls } from './recorded-calls.ts';

/**
 * One Golem worker. After a crash it does what Golem does: makes a fresh instance, calls it again with each recorded
 * invocation, and carries on with the one that was cut off. The caller sees nothing of that.
 *
 * A point is an append or a commit. A stretch runs from the commit of one invocation, step or result to the next.
 *
 * Options: `crashAt` lists how many points each life lasts; `crashInEach` crashes once in every stretch, at that
 * point of it, up to `mostCrashes` times; `log` is an earlier worker's; `idempotent: false` is the app's choice that a
 * cut-off write must not run again; `churn` is how many calls of `describe` to make before each live call, so that
 * garbage is collected at other moments than on replay.
 */
export class GolemWorker {
  #instantiate;
  #wasiImports;
  #options;
  #oplog;
  #lives;
  #instance;
  #pointsThisLife = 0;
  #points = 0;
  #crashes = [];
  #strays = [];
  #sent = [];
  #sentBeforeLastStep = 0;
  #stretch = { index: 0, points: 0 };

  constructor(instantiate, wasiImports, options) {
    this.#instantiate = instantiate;
    this.#wasiImports = wasiImports;
    this.#options = options;
    this.#lives = [...(options.crashAt ?? [])];
    this.#oplog = new Oplog([...(options.log ?? [])], () => this.#point());
  }

  async invoke(call) {
    const finished = this.#completions().length;
    for (;;) {
      try {
        if (!this.#instance) await this.#recover();
        if (this.#completions().length === finished) this.#run(call);
        return this.#completions()[finished].outcome;
      } catch (thrown) {
        this.close();
        if (!(thrown instanceof Crash)) throw thrown;
      }
    }
  }

  /** Kills the instance between calls, and replays the whole log. */
  async restart() {
    this.close();
    await this.#recover();
  }

  /**
   * `strays` are recorded host calls made outside any region. `sent` is every request and statement. Each of `crashes`
   * lists those that no committed step covered yet.
   */
  report() {
    return {
      log: this.#oplog.committed,
      points: this.#points,
      crashes: this.#crashes,
      strays: this.#strays,
      sent: this.#sent,
    };
  }

  close() {
    this.#instance?.close();
    this.#instance = undefined;
  }

  #completions() {
    return this.#oplog.marks.filter(({ kind }) => kind === 'completed');
  }

  async #recover() {
    const oplog = this.#oplog;
    oplog.rewind();
    this.#pointsThisLife = 0;
    const record = (name, run, sent) => this.#record(name, run, sent);
    const rdbms = rdbmsImports(record);
    const imports = {
      ...withRecordedCalls(this.#wasiImports(), record),
      ...durabilityImports(oplog, this.#options),
      ...rdbms.imports,
    };
    const call = plainCaller(await this.#instantiate(imports));
    this.#instance = { call: (invocation) => recording(record, () => call(invocation)), close: rdbms.close };
    while (!oplog.isLive) {
      const invoked = oplog.consume('invoked');
      // Golem 1.2 would log the invocation again, and spoil the next replay. A component can avoid that, unless the
      // crash came before it wrote anything at all.
      if (oplog.isLive && oplog.committed.at(-1) !== invoked) throw new Divergence('only regions follow an invocation');
      this.#finish(invoked.call);
    }
  }

  #run(call) {
    for (let left = this.#options.churn; left > 0; left--)
      this.#instance.call({ on: 'provider', name: 'describe', args: [] });
    this.#oplog.append({ kind: 'invoked', call });
    this.#oplog.commit();
    this.#finish(call);
  }

  #finish(call) {
    const oplog = this.#oplog;
    const outcome = this.#instance.call(call);
    if (oplog.isLive) {
      oplog.append({ kind: 'completed', outcome });
      oplog.commit();
    } else if (!isDeepStrictEqual(defined(oplog.consume('completed').outcome), defined(outcome))) {
      throw new Divergence(`${call.name} gave another result on replay`);
    }
  }

  #record(name, run, sent) {
    const oplog = this.#oplog;
    const inRegion = oplog.level === 'persist-nothing';
    if (!inRegion) this.#strays.push(name);
    const wasLive = oplog.isLive;
    if (!wasLive) {
      const entry = oplog.consume('call', name);
      // A handle cannot be stored, so such a call is checked and then made again.
      if ('result' in entry) return entry.result;
    }
    if (sent) this.#sent.push(sent);
    let stored = {};
    try {
      const result = recording(undefined, run);
      if (!inRegion && /clock\.now|random|environment|poll\.poll|ready/.test(name)) stored = { result };
      return result;
    } finally {
      if (wasLive) oplog.append({ kind: 'call', name, ...stored });
    }
  }

  #point() {
    const { marks } = this.#oplog;
    if (marks.length > this.#stretch.index) {
      this.#stretch = { index: marks.length, points: 0 };
      if (marks.at(-1).kind === 'step') this.#sentBeforeLastStep = this.#sent.length;
    }
    this.#points++;
    const { crashInEach, mostCrashes } = this.#options;
    const lifeIsOver = ++this.#pointsThisLife === this.#lives[0];
    const stretchIsDue = ++this.#stretch.points === crashInEach && this.#crashes.length < mostCrashes;
    if (!lifeIsOver && !stretchIsDue) return;
    if (lifeIsOver) this.#lives.shift();
    this.#crashes.push(this.#sent.slice(this.#sentBeforeLastStep));
    this.#sentBeforeLastStep = this.#sent.length;
    throw new Crash();
  }
}

/** Without its absent fields, which a log that was stored as JSON lacks. */
function defined(value) {
  return mapValues(
    value,
    (item) =>
      !Array.isArray(item) &&
      Object.fromEntries(
        Object.entries(item).flatMap(([key, field]) => (field === undefined ? [] : [[key, defined(field)]])),
      ),
  );
}
