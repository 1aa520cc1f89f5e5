import { createDurable, type Durable, type Step } from '../durability/durable.ts';
import { Failure, isFailure } from '../errors/failure.ts';
import type { Secrets } from '../errors/secrets.ts';
import type { Call } from '../runtime/exports.ts';
import type { Instance, StepContext } from '../runtime/step-context.ts';
import { Catalogue, type Environment } from './collections/catalogue.ts';
import { MAX_SCAN } from './limits.ts';
import type { Store, Target, VectorProvider } from './provider.ts';
import { forgetToken } from './stores/oauth.ts';

/** Unix milliseconds, and the step's result. This is what the journal holds. */
interface Stamped<T> {
  readonly at: number;
  readonly value: T;
}

/** Runs the steps of one instance against its store. Its fields follow from calls and recorded results alone. */
export class VectorContext {
  readonly provider: VectorProvider;
  readonly durable: Durable;
  readonly call: Call;
  readonly secrets: Secrets;
  target: Target | undefined;
  lastActivity: number | undefined;
  /** From `disconnect` until a call next succeeds. */
  disconnected = false;
  #local: Store | undefined;
  readonly #definitions: Environment['definitions'] = new Map();

  constructor(provider: VectorProvider, instance: Instance, call: Call) {
    this.call = call;
    this.secrets = instance.secrets;
    this.provider = provider;
    this.durable = createDurable(instance);
  }

  /** The name is that of the WIT function, such as `vectors::get-vector`. */
  async step<T>(
    name: string,
    kind: Step['kind'],
    args: object,
    work: (catalogue: Catalogue) => Promise<T>,
  ): Promise<T> {
    const { at, value } = await this.stepAt(this.target, { name, kind, args }, work);
    this.lastActivity = at;
    this.disconnected = false;
    return value;
  }

  async stepAt<T>(
    target: Target | undefined,
    step: Step,
    work: (catalogue: Catalogue) => Promise<T>,
  ): Promise<Stamped<T>> {
    const { provider } = this;
    const name = `golem:vector/${step.name}`;
    if ('create' in provider) {
      const now = await this.durable({ name, kind: 'local', args: {} }, (io) => io.clock.now());
      this.#local ??= provider.create();
      const warnings: string[] = [];
      const warn = (message: string): void => void warnings.push(message);
      const environment = { now, maxScan: Number.POSITIVE_INFINITY, concurrency: 1, warn, definitions: new Map() };
      const value = await work(new Catalogue(this.#local, environment));
      for (const warning of warnings) await this.durable.unrecorded((io) => io.log.warn(warning));
      return { at: now, value };
    }
    return this.durable({ ...step, name }, async (usual) => {
      const io = target?.timeoutMs === undefined ? usual : usual.with({ timeoutMs: target.timeoutMs });
      const environment = this.#environment(io);
      const attempt = async (): Promise<T> => work(new Catalogue(await provider.open(io, target), environment));
      const value = await attempt().catch((thrown: unknown) => {
        // A token can be revoked before its time.
        if (isFailure(thrown, 'unauthorized') && forgetToken(io, target)) return attempt();
        throw thrown;
      });
      return { at: environment.now, value };
    });
  }

  #environment(io: StepContext): Environment {
    return {
      now: io.clock.now(),
      maxScan: io.settings.number(MAX_SCAN, { min: 1, max: 1e12, whole: true }),
      concurrency: io.concurrency,
      warn: (message) => io.log.warn(message),
      definitions: this.#definitions,
    };
  }

  /** Another endpoint or database has other collections. */
  async retarget(target: Target | undefined): Promise<void> {
    const { provider } = this;
    this.target = target;
    this.#definitions.clear();
    if (!target && 'open' in provider && provider.close) await this.durable.unrecorded(provider.close);
  }

  checkCredentials({ credentials }: Target): void {
    const { name, credentials: accepted } = this.provider;
    if (!credentials || accepted.includes(credentials.tag)) return;
    const choice = accepted.length > 0 ? `use ${accepted.join(', ')}` : 'it needs none';
    throw new Failure('unsupported', `${name} cannot use ${credentials.tag} credentials; ${choice}`);
  }
}
