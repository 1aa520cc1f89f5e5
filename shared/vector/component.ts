import type * as Analytics from 'golem:vector/analytics@1.0.0';
import type * as Collections from 'golem:vector/collections@1.0.0';
import type * as Connection from 'golem:vector/connection@1.0.0';
import type * as Namespaces from 'golem:vector/namespaces@1.0.0';
import type * as Search from 'golem:vector/search@1.0.0';
import type * as SearchExtended from 'golem:vector/search-extended@1.0.0';
import type * as Vectors from 'golem:vector/vectors@1.0.0';
import type * as Info from 'patchbay:info/provider@1.0.0';
import type { Host } from '../host/port.ts';
import { infoExport } from '../runtime/describe.ts';
import { exportBoundary, type Implementation } from '../runtime/exports.ts';
import { createInstance } from '../runtime/live.ts';
import { VECTOR_ERRORS } from './errors.ts';
import { analyticsExport } from './exports/analytics.ts';
import { collectionsExport } from './exports/collections.ts';
import { connectionExport } from './exports/connection.ts';
import { namespacesExport } from './exports/namespaces.ts';
import { searchExport } from './exports/search.ts';
import { searchExtendedExport } from './exports/search-extended.ts';
import { vectorsExport } from './exports/vectors.ts';
import { factsOf } from './facts.ts';
import type { VectorProvider } from './provider.ts';
import { Session } from './session.ts';

export interface VectorExports {
  readonly collections: Implementation<typeof Collections>;
  readonly vectors: Implementation<typeof Vectors>;
  readonly search: Implementation<typeof Search>;
  readonly searchExtended: Implementation<typeof SearchExtended>;
  readonly analytics: Implementation<typeof Analytics>;
  readonly namespaces: Implementation<typeof Namespaces>;
  readonly connection: Implementation<typeof Connection>;
  readonly provider: typeof Info;
}

export function vectorComponent(provider: VectorProvider, host: Host): VectorExports {
  const instance = createInstance(`vector-${provider.name}`, 'VECTOR', host);
  const call = exportBoundary(instance, VECTOR_ERRORS);
  const session = new Session(provider, instance);
  return {
    collections: collectionsExport(session, call),
    vectors: vectorsExport(session, call),
    search: searchExport(session, call),
    searchExtended: searchExtendedExport(session, call),
    analytics: analyticsExport(session, call),
    namespaces: namespacesExport(session, call),
    connection: connectionExport(session, call, instance.secrets),
    provider: infoExport(instance, factsOf(provider)),
  };
}
