import { http, io } from '@bytecodealliance/preview2-shim';

// The WASI calls that Golem writes to its log. `record(name, run, details)` decides whether `run` is called.

const FUNCTIONS = {
  'wasi:clocks/wall-clock': ['now', 'resolution'],
  'wasi:clocks/monotonic-clock': ['now', 'resolution', 'subscribeDuration'],
  'wasi:random/random': ['getRandomBytes', 'getRandomU64'],
  'wasi:random/insecure': ['getInsecureRandomBytes', 'getInsecureRandomU64'],
  'wasi:random/insecure-seed': ['insecureSeed'],
  'wasi:cli/environment': ['getEnvironment', 'getArguments', 'initialCwd'],
  'wasi:filesystem/preopens': ['getDirectories'],
  'wasi:io/poll': ['poll'],
};

const METHODS = [
  [io.poll.Pollable, ['ready', 'block']],
  [io.streams.InputStream, ['read', 'blockingRead']],
  [http.types.FutureIncomingResponse, ['get', Symbol.dispose]],
  [http.types.IncomingBody, [Symbol.dispose]],
];

// The shim's classes are shared by every instance in the process, so their methods ask whose call is under way.
let current;

for (const [type, names] of METHODS) {
  for (const name of names) {
    const method = type.prototype[name];
    type.prototype[name] = function (...args) {
      const run = () => method?.apply(this, args);
      return current ? current(`${type.name}.${name.description ?? name}`, run) : run();
    };
  }
}

/** Runs a call into a component, or with no `record` a call of the shim's own, which is not logged. */
export function recording(record, call) {
  const outer = current;
  current = record;
  try {
    return call();
  } finally {
    current = outer;
  }
}

export function withRecordedCalls(imports, record) {
  const wrapped = { ...imports };
  for (const [iface, names] of Object.entries(FUNCTIONS)) {
    const calls = names.map((name) => [
      name,
      (...args) => record(`${iface}.${name}`, () => imports[iface][name](...args)),
    ]);
    wrapped[iface] = { ...imports[iface], ...Object.fromEntries(calls) };
  }
  const { handle } = imports['wasi:http/outgoing-handler'];
  wrapped['wasi:http/outgoing-handler'] = {
    handle(request, options) {
      const sent = `${request.method().tag.toUpperCase()} ${request.pathWithQuery()}`;
      return record('http.handle', () => handle(request, options), sent);
    },
  };
  wrapped['wasi:sockets/tcp-create-socket'] = {
    createTcpSocket() {
      throw 'access-denied';
    },
  };
  return wrapped;
}
