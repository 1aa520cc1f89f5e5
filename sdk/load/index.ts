/// <reference path="../../generated/index.d.ts" preserve="true" />

export * from '../index.ts';
export { ComponentError } from './component-error.ts';
export type { BuildOptions, Component, LoadOptions, Stt, Tts, VectorStore } from './load.ts';
export { componentPath, load } from './load.ts';
