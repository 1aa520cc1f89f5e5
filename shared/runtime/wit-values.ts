import type { Failure, Quota } from '../errors/failure.ts';

// The bindings trap on a number that its WIT type cannot hold, and these numbers come from vendors.

export function toU32(value: number | undefined): number {
  return Math.min(0xffff_ffff, Math.max(0, Math.round(value || 0)));
}

export function quotaInfo(quota: Quota | undefined): { used: number; limit: number; resetTime: bigint } {
  return { used: toU32(quota?.used), limit: toU32(quota?.limit), resetTime: BigInt(toU32(quota?.resetTime)) };
}

export function retrySeconds({ details }: Failure): number {
  return toU32(Math.ceil(details.retryAfterSeconds ?? 1));
}
