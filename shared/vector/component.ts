import type * as Analytics from 'golem:vector/analytics@1.0.0';
import type * as Collections from 'golem:vector/collections@1.0.0';
import type * as Connection from 'golem:vector/connection@1.0.0';
import type * as Namespaces from 'golem:vector/namespaces@1.0.0';
import type * as Search from 'golem:vector/search@1.0.0';
import type * as SearchExtended from 'golem:vector/search-extended@1.0.0';
import type * as Vectors from 'golem:vector/vectors@1.0.0';
import type * as Info from 'patchbay:info/provider@1.0.0';
import { createDurable } from '../durability/durable.ts';
import type { Host } from '../host/port.ts';
import type { ScopedExports } from '../runtime/call-scope.ts';
import { infoExport } from '../runtime/describe.ts';
import { exportBoundary, type Implementation } from '../runtime/exports.ts';
import { createInstance } from '../runtime/step-context.ts';
import { type ConnectionState, VectorContext } from './context.ts';
import { describeProvider } from './describe.ts';
import { VECTOR_ERRORS } from './errors.ts';
import { analyticsExport } from './exports/analytics.ts';
import { collectionsExport } from './exports/collections.ts';
import { connectionExport } from './exports/connection.ts';
import { namespacesExport } from './exports/namespaces.ts';
import { searchExport } from './exports/search.ts';
import { searchExtendedExport } from './exports/search-extended.ts';
import { vectorsExport } from './exports/vectors.ts';
import type { VectorProvider } from './provider.ts';
import { embedAll } from './query/embedding.ts';

export interface VectorExports {
  readonly collections: Implementation<typeof Collections>;
  readonly vectors: Implementation<typeof Vectors>;
  readonly search: Implementation<typeof Search>;
  readonly searchExtended: Implementation<typeof SearchExtended>;
  readonly analytics: Implementation<typeof Analytics>;
  readonly namespaces: Implementation<typeof Namespaces>;
  readonly connection: Implementation<typeof Connection>;
  readonly provider: typeof Info;
  /** For the library in this process. The WIT has no function that gives out a text's vector. */
  embed(texts: readonly string[]): Promise<Float32Array[]>;
}

export function vectorInstance(provider: VectorProvider, host: Host): ScopedExports<VectorExports> {
  const instance = createInstance(`vector-${provider.name}`, 'VECTOR', host);
  const call = exportBoundary(instance, VECTOR_ERRORS);
  const info = infoExport(instance, describeProvider(provider));
  const state: ConnectionState = { connections: 0, disconnected: false, definitions: new Map() };
  return (scope) => {
    const context = new VectorContext(provider, instance, state, call, createDurable(instance, scope));
    return {
      collections: collectionsExport(context),
      vectors: vectorsExport(context),
      search: searchExport(context),
      searchExtended: searchExtendedExport(context),
      analytics: analyticsExport(context),
      namespaces: namespacesExport(context),
      connection: connectionExport(context),
      provider: info,
      embed: (texts) =>
        call(() => context.durable({ name: 'embed', kind: 'read', args: {} }, (io) => embedAll(io, texts))),
    };
  };
}

export function vectorComponent(provider: VectorProvider, host: Host): VectorExports {
  return vectorInstance(provider, host)({});
}
