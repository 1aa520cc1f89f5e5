import type * as Info from 'patchbay:info/provider@1.0.0';
import type { ScopedExports } from '../../shared/runtime/call-scope.ts';
import { compact } from '../common/results.ts';
import type { Described } from '../common/types.ts';

export function described(exportsFor: ScopedExports<{ readonly provider: typeof Info }>): Described {
  return {
    describe() {
      const { host: _, durable: __, limits, settings, ...rest } = exportsFor({}).provider.describe();
      return {
        ...rest,
        limits: limits.map((limit) => ({ ...limit, value: Number(limit.value) })),
        settings: settings.map(compact),
      };
    },
  };
}
