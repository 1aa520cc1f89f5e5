import { STORES } from '../support/vector/stores.ts';
import { vectorSuite } from '../support/vector/suite/index.ts';

vectorSuite('qdrant', STORES.qdrant);
