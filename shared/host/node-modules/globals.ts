export { Buffer } from './buffer.ts';

export const process = {
  env: {},
  nextTick(callback: (...args: unknown[]) => void, ...args: unknown[]): void {
    queueMicrotask(() => callback(...args));
  },
};

export const global: typeof globalThis = globalThis;
