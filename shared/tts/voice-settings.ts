import type { VoiceSettings } from 'golem:tts/types@1.0.0';
import { Failure } from '../errors/failure.ts';
import type { Range, TtsProvider } from './provider.ts';

const INTERFACE_RANGES: readonly (readonly [keyof VoiceSettings, Range])[] = [
  ['speed', [0.25, 4]],
  ['pitch', [-20, 20]],
  ['volume', [-96, 16]],
  ['stability', [0, 1]],
  ['similarity', [0, 1]],
  ['style', [0, 1]],
];

/** Refuses what is out of range, and sets aside with a warning what the provider has no use for. */
export function checkSettings(
  provider: TtsProvider,
  given: VoiceSettings = {},
): { settings: VoiceSettings; warnings: string[] } {
  const settings: VoiceSettings = {};
  const warnings: string[] = [];
  for (const [name, allowed] of INTERFACE_RANGES) {
    const raw = given[name];
    if (raw === undefined) continue;
    // An f32 cannot hold 1.2, and its nearest value would be just out of a range that ends there.
    const value = Number(raw.toPrecision(7));
    const honoured = provider.ranges[name];
    const [min, max] = honoured ?? allowed;
    if (!(value >= min && value <= max)) {
      throw new Failure('invalid-input', `${name} must be from ${min} to ${max} on ${provider.name}, not ${value}`);
    }
    if (honoured) settings[name] = value;
    else warnings.push(`${provider.name} has no ${name} setting, so it was ignored`);
  }
  return { settings, warnings };
}
