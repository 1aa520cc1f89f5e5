import { formatUuid } from '../bytes/uuid.ts';
import { Failure, toFailure } from '../errors/failure.ts';
import type { StepKind } from '../host/port.ts';
import type { CallScope } from '../runtime/call-scope.ts';
import { createStepContext, type Instance, type StepContext } from '../runtime/step-context.ts';
import { decodeEntry, encodeEntry, fingerprintOf, type Outcome } from './entry.ts';
import { summarize } from './summary.ts';

/** Names, arguments and results are stored data: a later release must make the same steps for the same calls. */
export interface Step {
  /** Such as `golem:tts/synthesis::synthesize`. */
  readonly name: string;
  readonly kind: StepKind;
  /** Plain data. Summarised in the log, and compared on replay. */
  readonly args: object;
  /** Compared on replay, and never shown. */
  readonly secretArgs?: unknown;
}

/** Returns plain data. */
export type Work<T> = (io: StepContext) => Promise<T> | T;

export interface Creation {
  /** A UUID that stays the same if a crash repeats the work. */
  readonly key: string;
  /** A crash may have cut off an earlier attempt: look for what it made before making another. */
  readonly resumed: boolean;
}

/** The only way to the outside. Where there is a journal, steps run one at a time, and never inside one another. */
export interface Durable {
  /** Does the work once. After a crash its result or failure comes from the journal. */
  <T>(step: Step, work: Work<T>): Promise<T>;
  /** For work that makes something at the vendor. The key is committed before the work starts. */
  creating<T>(step: Step, work: (io: StepContext, creation: Creation) => Promise<T>): Promise<T>;
  /**
   * For work with no result that a replay can pass over, such as starting a request early or closing one.
   * Whether it is called must follow from arguments and recorded results, never from what a cache holds.
   */
  unrecorded(work: Work<void>): Promise<void>;
  /** Whether the host replays calls after a crash. */
  readonly replays: boolean;
}

export function createDurable(instance: Instance, scope: CallScope = {}): Durable {
  const { host, secrets } = instance;
  let running: string | undefined;

  async function alone<T>(name: string, region: () => Promise<T>): Promise<T> {
    if (!host.journal.durable) return region();
    if (running) throw new Failure('internal', `${name} began while ${running} was still running`);
    running = name;
    try {
      return await region();
    } finally {
      running = undefined;
    }
  }

  async function attempt<T>(name: string, work: Work<T>): Promise<Outcome<T>> {
    let io: StepContext | undefined;
    try {
      io = createStepContext(instance, scope);
      return { ok: await work(io) };
    } catch (thrown) {
      const failure = secrets.hideIn(toFailure(thrown));
      io?.log[failure.kind === 'internal' ? 'error' : 'info'](`${name} failed: ${failure.text}`);
      return { error: { kind: failure.kind, message: failure.message, details: failure.details } };
    }
  }

  async function durable<T>({ name, kind, args, secretArgs }: Step, work: Work<T>): Promise<T> {
    const fingerprint = (): Promise<string> => fingerprintOf([args, secretArgs]);
    const outcome = await alone(name, () =>
      host.journal.record<Outcome<T>>({
        name,
        kind,
        work: () => attempt(name, work),
        encode: async (result) => ({
          request: secrets.hide(summarize(args)),
          response: encodeEntry(await fingerprint(), result),
        }),
        decode: async (recordedName, response) =>
          decodeEntry({ name, fingerprint: await fingerprint() }, recordedName, response),
      }),
    );
    if (outcome.error) throw new Failure(outcome.error.kind, outcome.error.message, outcome.error.details);
    return outcome.ok;
  }

  async function creating<T>(step: Step, work: (io: StepContext, creation: Creation) => Promise<T>): Promise<T> {
    let resumed = true;
    const key = await durable({ name: `${step.name}/key`, kind: 'local', args: {} }, () => {
      resumed = false;
      return formatUuid(host.randomBytes(16));
    });
    return durable(step, (io) => work(io, { key, resumed }));
  }

  function unrecorded(work: Work<void>): Promise<void> {
    const name = 'background work';
    // Its failure cannot reach the caller, since a replay would not meet it again.
    return alone(name, () => host.journal.unrecorded(async () => void (await attempt(name, work))));
  }

  return Object.assign(durable, { creating, unrecorded, replays: host.journal.durable });
}
