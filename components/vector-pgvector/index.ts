import { host } from '#host';
import { sql } from '#sql';
import { vectorComponent } from '../../shared/vector/component.ts';
import { pgvector } from './provider.ts';

export const { collections, vectors, search, searchExtended, analytics, namespaces, connection, provider } =
  vectorComponent(pgvector(sql), host);
