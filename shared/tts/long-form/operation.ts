import type * as Wit from 'golem:tts/advanced@1.0.0';
import { Failure } from '../../errors/failure.ts';
import type { Call, Implementation } from '../../runtime/exports.ts';
import type { Abandonable, OpenResources } from '../../runtime/open-resources.ts';
import { takingTurns } from '../../runtime/turns.ts';

/** The work behind an operation: ours, piece by piece, or the vendor's. */
export interface LongWork {
  /** From 0 to 1. */
  readonly progress: number;
  readonly started: boolean;
  /** Does what is ready to be done, or with `toTheEnd` waits for more. Gives the result once there is one. */
  advance(toTheEnd: boolean): Promise<Wit.LongFormResult | undefined>;
  /** Whether the work goes on after this failure, so that a later call may yet succeed. */
  outlives(failure: Failure): boolean;
  /** Makes an `advance` that is under way end soon, and ask for no more. `stop` follows. */
  interrupt?(): void;
  /** Throws `unsupported` if the work cannot be stopped. */
  stop(): Promise<void>;
}

type State =
  | { readonly status: 'processing'; readonly work: LongWork }
  | { readonly status: 'completed'; readonly result: Wit.LongFormResult }
  | { readonly status: 'failed' | 'cancelled'; readonly failure: Failure; readonly progress: number };

export class LongFormOperation implements Implementation<Wit.LongFormOperation> {
  readonly #call: Call;
  readonly #open: OpenResources;
  /** The library lets calls overlap, as when progress is shown while the result is awaited. */
  readonly #inTurn = takingTurns();
  #state: State;
  #isAdvancing = false;
  #isInterrupted = false;

  readonly resource: Abandonable = {
    abandon: (reason) => this.#fail(new Failure('failed', `the operation was ended: ${reason}`)),
  };

  constructor(call: Call, open: OpenResources, work: LongWork) {
    this.#call = call;
    this.#open = open;
    this.#state = { status: 'processing', work };
  }

  getStatus(): Promise<Wit.OperationStatus> {
    return this.#call(async () => {
      const state = await this.#poll();
      return state.status === 'processing' && !state.work.started ? 'pending' : state.status;
    });
  }

  getProgress(): Promise<number> {
    return this.#call(async () => {
      const state = await this.#poll();
      return state.status === 'completed' ? 1 : state.status === 'processing' ? state.work.progress : state.progress;
    });
  }

  cancel(): Promise<void> {
    if (this.#isAdvancing && this.#state.status === 'processing' && this.#state.work.interrupt) {
      this.#isInterrupted = true;
      this.#state.work.interrupt();
    }
    return this.#call(() =>
      this.#inTurn(async () => {
        const state = this.#state;
        if (state.status === 'completed')
          throw new Failure('failed', 'the operation has completed, and cannot be cancelled');
        if (state.status !== 'processing') return;
        const { work } = state;
        const failure = new Failure('cancelled', 'the operation was cancelled');
        try {
          this.#state = { status: 'cancelled', failure, progress: work.progress };
          await work.stop();
        } catch (thrown) {
          if (thrown instanceof Failure && thrown.kind === 'unsupported') this.#state = state;
          throw thrown;
        } finally {
          if (this.#state !== state) this.#open.release(this.resource);
        }
      }),
    );
  }

  getResult(): Promise<Wit.LongFormResult> {
    return this.#call(async () => {
      for (;;) {
        const state = this.#state;
        if (state.status === 'completed') return state.result;
        if (state.status !== 'processing') throw state.failure;
        await this.#inTurn(() => this.#advance(true));
      }
    });
  }

  /** A poll has no way to report an error. One that ended the work is kept for `get-result`. */
  async #poll(): Promise<State> {
    if (this.#isAdvancing) return this.#state;
    try {
      await this.#inTurn(() => this.#advance(false));
    } catch (thrown) {
      if (!(thrown instanceof Failure)) throw thrown;
    }
    return this.#state;
  }

  async #advance(toTheEnd: boolean): Promise<void> {
    if (this.#state.status !== 'processing') return;
    const { work } = this.#state;
    this.#open.touch(this.resource);
    this.#isAdvancing = true;
    try {
      const result = await work.advance(toTheEnd);
      if (!result) return;
      this.#state = { status: 'completed', result };
      this.#open.release(this.resource);
    } catch (thrown) {
      if (thrown instanceof Failure && this.#isInterrupted) return;
      if (thrown instanceof Failure && !work.outlives(thrown)) await this.#fail(thrown);
      throw thrown;
    } finally {
      this.#isAdvancing = false;
    }
  }

  async #fail(failure: Failure): Promise<void> {
    if (this.#state.status !== 'processing') return;
    const { work } = this.#state;
    this.#state = { status: 'failed', failure, progress: work.progress };
    this.#open.release(this.resource);
    // The first failure is the one to report; a step that fails in cleaning up has logged its own.
    await work.stop().catch((thrown: unknown) => (thrown instanceof Failure ? undefined : Promise.reject(thrown)));
  }
}
