import { now } from 'wasi:clocks/monotonic-clock@0.2.12';
import { BUILT_INS } from './built-ins.ts';

export const floor = {
  async time(name) {
    const work = BUILT_INS[name]();
    await work();
    const start = now();
    await work();
    return String(Number(now() - start) / 1e6);
  },
};
