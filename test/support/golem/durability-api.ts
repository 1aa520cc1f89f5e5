import { Divergence } from './oplog.ts';

/** `golem:durability` and `golem:api/host`. The functions of 1.2 and 1.3 have `Typed` in their names; later ones not. */
export function durabilityImports(oplog, { idempotent = true }) {
  const hasMarkers = (type) => type.tag === 'write-remote' && !idempotent;

  function mark(kind) {
    if (oplog.isLive) oplog.append({ kind });
    else oplog.consume(kind);
  }

  function persist(name, request, response, type) {
    if (!oplog.isLive) throw new Divergence(`${name} was persisted during a replay`);
    oplog.append({ kind: 'step', name, type: type.tag, request: textOf(request), response: textOf(response) });
  }

  function read(typeNode) {
    if (oplog.level === 'persist-nothing') throw new Divergence('an entry was read inside a region');
    const { name, response, type } = oplog.consume('step');
    return {
      timestamp: { seconds: 0n, nanoseconds: 0 },
      functionName: name,
      response: { value: { nodes: [{ tag: 'prim-string', val: response }] }, typ: { nodes: [typeNode] } },
      functionType: { tag: type },
      entryVersion: 'v2',
    };
  }

  // Serves as the plain type node of 1.2 and as the named one of later versions.
  const stringType = { tag: 'prim-string-type', type: { tag: 'prim-string-type' } };

  return {
    'golem:api/host': {
      getOplogIndex() {
        mark('no-op');
        return BigInt(oplog.length);
      },
      setOplogPersistenceLevel({ tag: level }) {
        if (level === oplog.level) return;
        if (oplog.isLive) {
          oplog.append({ kind: 'level', level });
          oplog.commit();
        } else {
          oplog.consume('level');
        }
        oplog.level = level;
      },
    },
    'golem:durability/durability': {
      observeFunctionCall() {},
      currentDurableExecutionState: () => ({ isLive: oplog.isLive, persistenceLevel: { tag: oplog.level } }),
      beginDurableFunction(type) {
        if (hasMarkers(type)) {
          const replaying = !oplog.isLive;
          mark('begin-remote-write');
          oplog.commit();
          if (replaying && oplog.isLive) throw new Divergence('a write that is not idempotent was cut off');
        }
        return BigInt(oplog.length);
      },
      endDurableFunction(type, _begin, forced) {
        if (hasMarkers(type)) mark('end-remote-write');
        if (forced || type.tag === 'write-remote') oplog.commit();
      },
      persistTypedDurableFunctionInvocation: persist,
      persistDurableFunctionInvocation: persist,
      readPersistedTypedDurableFunctionInvocation: () => read(stringType),
      readPersistedDurableFunctionInvocation: () => read(stringType),
    },
  };
}

function textOf({ value, typ }) {
  const type = typ.nodes[0].type ?? typ.nodes[0];
  if (value.nodes.length !== 1 || value.nodes[0].tag !== 'prim-string' || type.tag !== 'prim-string-type') {
    throw new Error('the test host stores only entries that are one string');
  }
  return value.nodes[0].val;
}
