import { host } from '#host';
import { vectorComponent } from '../../shared/vector/component.ts';
import { milvus } from './provider.ts';

export const { collections, vectors, search, searchExtended, analytics, namespaces, connection, provider } =
  vectorComponent(milvus, host);
