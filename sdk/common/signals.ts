const listeners = new WeakMap<AbortSignal, Set<(reason: unknown) => void>>();

/** Adds one listener to a signal however many calls share it, since Node warns at eleven. Returns what removes this call's. */
export function onAbort(signal: AbortSignal | undefined, listener: (reason: unknown) => void): () => void {
  if (!signal) return () => undefined;
  const all = listeners.get(signal) ?? new Set();
  listeners.set(signal, all.add(listener));
  signal.addEventListener('abort', tellAll);
  return () => {
    all.delete(listener);
    if (all.size === 0) signal.removeEventListener('abort', tellAll);
  };
}

function tellAll(this: AbortSignal): void {
  for (const listener of listeners.get(this) ?? []) listener(this.reason);
}
