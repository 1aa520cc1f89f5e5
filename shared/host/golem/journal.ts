import type { Journal, StepKind } from '../port.ts';
import { idle } from '../wasi/reactor.ts';

type FunctionType = { readonly tag: 'read-remote' } | { readonly tag: 'write-remote' } | { readonly tag: 'read-local' };
type Level =
  { readonly tag: 'persist-nothing' } | { readonly tag: 'persist-remote-side-effects' } | { readonly tag: 'smart' };

/** One Golem version's durability API, with an entry's two sides as text. */
export interface Oplog<WitType> {
  readonly stringType: WitType;
  observeFunctionCall(iface: string, name: string): void;
  beginDurableFunction(type: FunctionType): bigint;
  endDurableFunction(type: FunctionType, beginIndex: bigint, forcedCommit: boolean): void;
  currentDurableExecutionState(): { readonly isLive: boolean; readonly persistenceLevel: Level };
  setOplogPersistenceLevel(level: Level): void;
  /** Writes an empty entry, and on replay reads it. */
  getOplogIndex(): bigint;
  persist(name: string, request: Text<WitType>, response: Text<WitType>, type: FunctionType): void;
  read(): { readonly functionName: string; readonly response: { readonly value: { readonly nodes: readonly Node[] } } };
}

interface Node {
  readonly tag: string;
  readonly val: unknown;
}

/** One string node. Golem spends a node on each byte of a list, so audio travels inside the text. */
interface Text<WitType> {
  readonly value: { readonly nodes: [{ readonly tag: 'prim-string'; readonly val: string }] };
  readonly typ: WitType;
}

const FUNCTION_TYPES: Record<StepKind, FunctionType> = {
  read: { tag: 'read-remote' },
  write: { tag: 'write-remote' },
  local: { tag: 'read-local' },
};

export function golemJournal<WitType>(oplog: Oplog<WitType>): Journal {
  function text(val: string): Text<WitType> {
    return { value: { nodes: [{ tag: 'prim-string', val }] }, typ: oplog.stringType };
  }

  /** Golem passes over everything between the two level changes when it replays. */
  async function region<T>(previous: Level, work: () => Promise<T>): Promise<T> {
    oplog.setOplogPersistenceLevel({ tag: 'persist-nothing' });
    try {
      return await work();
    } finally {
      // Work that runs alongside must come to rest in here: a host call of its own outside would be recorded.
      await idle();
      oplog.setOplogPersistenceLevel(previous);
    }
  }

  /**
   * If a crash leaves nothing but regions after the start of an invocation, Golem 1.2 logs that start a second time,
   * and the replay after the next restart fails on it. An entry before each region keeps that from happening.
   */
  function anchor(): void {
    if (oplog.currentDurableExecutionState().persistenceLevel.tag !== 'persist-nothing') oplog.getOplogIndex();
  }

  return {
    durable: true,

    async record(step) {
      const type = FUNCTION_TYPES[step.kind];
      const [iface = '', name = ''] = step.name.split('::');
      oplog.observeFunctionCall(iface, name);
      anchor();
      const begin = oplog.beginDurableFunction(type);
      // Beginning can end a replay, so the state is read after it.
      const { isLive, persistenceLevel } = oplog.currentDurableExecutionState();

      // The app has switched recording off around this call, and records the outcome itself if it wants to.
      if (persistenceLevel.tag === 'persist-nothing') {
        const result = await region(persistenceLevel, step.work);
        oplog.endDurableFunction(type, begin, false);
        return result;
      }
      if (!isLive) {
        const { functionName, response } = oplog.read();
        oplog.endDurableFunction(type, begin, false);
        return step.decode(functionName, String(response.value.nodes[0]?.val));
      }
      const result = await region(persistenceLevel, step.work);
      const { request, response } = await step.encode(result);
      oplog.persist(step.name, text(request), text(response), type);
      // Reads are paid for too, so every entry is committed before its result is used.
      oplog.endDurableFunction(type, begin, true);
      return result;
    },

    async unrecorded(work) {
      anchor();
      const { isLive, persistenceLevel } = oplog.currentDurableExecutionState();
      if (isLive || persistenceLevel.tag === 'persist-nothing') await region(persistenceLevel, work);
    },
  };
}
