import { bytesOf } from '../../bytes/bytes.ts';
import { formatUuid } from '../../bytes/uuid.ts';
import type { Host } from '../port.ts';
import { replace } from '../replace.ts';

// Built without clocks and randomness, the engine gives the build's time and the same "random" bytes on every run.
// Libraries use these globals for nonces and signatures, so they are routed to the host before any library loads.

let running: Pick<Host, 'clock' | 'randomBytes'> | undefined;

/** Until this is called, code is running at build time, where there is no host to ask. */
export function connectGlobals(host: Pick<Host, 'clock' | 'randomBytes'>): void {
  running = host;
}

function host(): Pick<Host, 'clock' | 'randomBytes'> {
  if (!running) throw new Error('randomness and timers cannot be used while a component is being built');
  return running;
}

const EngineDate = Date;
const buildTime = EngineDate.now();
const now = (): number => running?.clock.now() ?? buildTime;

EngineDate.now = now;
const HostDate = new Proxy(EngineDate, {
  construct: (target, args, newTarget) => Reflect.construct(target, args.length > 0 ? args : [now()], newTarget),
  apply: () => new EngineDate(now()).toString(),
});

function getRandomValues<View extends ArrayBufferView>(view: View): View {
  bytesOf(view).set(host().randomBytes(view.byteLength));
  return view;
}

function random(): number {
  const [high = 0, low = 0] = getRandomValues(new Uint32Array(2));
  return ((high >>> 11) * 2 ** 32 + low) / 2 ** 53;
}

const timers = new Map<number, AbortController>();
let lastTimer = 0;

function setTimeout(callback: (...args: unknown[]) => void, ms = 0, ...args: unknown[]): number {
  const id = ++lastTimer;
  const timer = new AbortController();
  timers.set(id, timer);
  void host()
    .clock.sleep(ms, timer.signal)
    .then(() => timers.delete(id) && callback(...args));
  return id;
}

function clearTimeout(id: number): void {
  timers.get(id)?.abort();
  timers.delete(id);
}

replace(globalThis, { Date: HostDate, setTimeout, clearTimeout });
replace(Math, { random });
replace(performance, { now: () => now() - buildTime });
replace(crypto, { getRandomValues, randomUUID: () => formatUuid(host().randomBytes(16)) });
