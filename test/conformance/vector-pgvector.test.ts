import { STORES } from '../support/vector/stores.ts';
import { vectorSuite } from '../support/vector/suite/index.ts';

vectorSuite('pgvector', STORES.pgvector);
