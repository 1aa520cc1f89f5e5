import type { VoiceSettings } from 'golem:tts/types@1.0.0';
import { Failure } from '../../errors/failure.ts';
import type { Range, VoiceAbilities } from '../provider.ts';

export const INTERFACE_RANGES: readonly (readonly [keyof VoiceSettings, Range])[] = [
  ['speed', [0.25, 4]],
  ['pitch', [-20, 20]],
  ['volume', [-96, 16]],
  ['stability', [0, 1]],
  ['similarity', [0, 1]],
  ['style', [0, 1]],
];

/** Refuses what is out of range, and sets aside with a warning what the voice has no use for. */
export function checkSettings(
  who: string,
  ranges: VoiceAbilities['ranges'],
  given: VoiceSettings = {},
): { settings: VoiceSettings; warnings: string[] } {
  const settings: VoiceSettings = {};
  const warnings: string[] = [];
  for (const [name, allowed] of INTERFACE_RANGES) {
    const raw = given[name];
    if (raw === undefined) continue;
    const honoured = ranges[name];
    // The library tells by these first words which option was wrong.
    const value = inRange(raw, honoured ?? allowed, `${name} for ${who}`);
    if (honoured) settings[name] = value;
    else warnings.push(`${who} has no ${name} setting, so it was ignored`);
  }
  return { settings, warnings };
}

/** The bindings spell an absent field as `undefined`, which a spread would copy. */
export function mergeSettings(base: VoiceSettings, over: VoiceSettings = {}): VoiceSettings {
  const merged: VoiceSettings = {};
  for (const [name] of INTERFACE_RANGES) {
    const value = over[name] ?? base[name];
    if (value !== undefined) merged[name] = value;
  }
  return merged;
}

export function inRange(given: number, [min, max]: Range, what: string): number {
  // An f32 cannot hold 1.2, and its nearest value would be just out of a range that ends there.
  const value = Number(given.toPrecision(7));
  if (value >= min && value <= max) return value;
  throw new Failure('invalid-input', `${what} must be from ${min} to ${max}, not ${value}`);
}
