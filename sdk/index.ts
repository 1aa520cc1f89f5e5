// What every entry of the package offers. Nothing here touches a host, so it can be imported anywhere.

export { type ErrorCode, PatchbayError, type RecordFailure } from './common/error.ts';
export type * from './common/types.ts';
export { toSrt, toVtt } from './stt/captions.ts';
export type * from './stt/types.ts';
export type * from './tts/types.ts';
export * from './vector/helpers.ts';
export type * from './vector/types.ts';
