// Resources cannot cross between processes, so `{ $handle, methods }` crosses in their place.

/** Every remote handle has this method, which drops it as a caller's runtime would. */
const DROP = 'drop';

/** Rebuilds lists and plain objects, replacing whatever `swap` returns something for. */
export function mapValues(value, swap) {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  const swapped = swap(value);
  if (swapped) return swapped;
  if (Array.isArray(value)) return value.map((item) => mapValues(item, swap));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapValues(item, swap)]));
}

/** Calls an instance with plain data, numbering the resources that it hands out. `around` gets the bare call. */
export function plainCaller(exports, around = (call) => call()) {
  const resources = [];
  function toHandle(value) {
    const prototype = Object.getPrototypeOf(value);
    // Inside a component the bindings' objects are of another realm, so neither this test nor the one below names a class.
    if (Array.isArray(value) || Object.getPrototypeOf(prototype) === null) return undefined;
    const methods = Object.getOwnPropertyNames(prototype).filter((name) => name !== 'constructor');
    return { $handle: resources.push(value) - 1, methods };
  }
  return ({ on, name, args }) => {
    const target = typeof on === 'number' ? resources[on] : exports[on];
    const passed = mapValues(args, (value) => resources[value.$handle]);
    try {
      const result = around(() => target[name === DROP ? Symbol.dispose : name](...passed));
      return { ok: mapValues(result, toHandle) };
    } catch (thrown) {
      if ('payload' in Object(thrown)) return { error: thrown.payload };
      throw thrown;
    }
  };
}

/** The other end: an object shaped like the exports, over a function that delivers one call. */
export function remoteExports(deliver) {
  const caller =
    (on, name) =>
    async (...args) => {
      const outcome = await deliver({
        on,
        name,
        args: mapValues(args, ({ $handle }) => $handle !== undefined && { $handle }),
      });
      if ('error' in outcome) throw outcome.error;
      return mapValues(
        outcome.ok,
        ({ $handle, methods }) =>
          methods && {
            $handle,
            ...Object.fromEntries([...methods, DROP].map((method) => [method, caller($handle, method)])),
          },
      );
    };
  const iface = (on) => new Proxy({}, { get: (_, name) => (name === 'then' ? undefined : caller(on, name)) });
  return (extras) =>
    new Proxy(extras, {
      get: (own, name) => (name in own || name === 'then' || typeof name !== 'string' ? own[name] : iface(name)),
    });
}
