import type { Ability, Description, Support } from 'patchbay:info/provider@1.0.0';
import { commonSettings } from '../config/common.ts';
import type { Setting } from '../config/settings.ts';
import type { Instance } from './step-context.ts';

export type Abilities = Readonly<Record<string, readonly [support: Support, note?: string]>>;

export interface ProviderDescription {
  readonly settings: readonly Setting[];
  readonly limits: Readonly<Record<string, readonly [value: number, unit: string]>>;
  /** By WIT name, such as `voices.voice.preview`. */
  readonly functions: Abilities;
  readonly features: Abilities;
}

/** The `patchbay:info/provider` export. */
export function infoExport(
  { name, scope, host }: Instance,
  description: ProviderDescription,
): { describe(): Description } {
  return {
    describe: () => ({
      name,
      implements: `golem:${scope.toLowerCase()}@1.0.0`,
      host: host.name,
      durable: host.journal.durable,
      limits: Object.entries(description.limits).map(([name, [value, unit]]) => ({ name, value: BigInt(value), unit })),
      settings: [...description.settings, ...Object.values(commonSettings(scope))].map((setting) => ({
        name: setting.name,
        description: setting.description,
        required: setting.required ?? false,
        secret: setting.secret ?? false,
        defaultValue: setting.default,
      })),
      functions: listed(description.functions),
      features: listed(description.features),
    }),
  };
}

function listed(abilities: Abilities): Ability[] {
  return Object.entries(abilities).map(([name, [support, note = '']]) => ({ name, support, note }));
}
