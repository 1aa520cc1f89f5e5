import { STORES } from '../support/vector/stores.ts';
import { vectorSuite } from '../support/vector/suite/index.ts';

vectorSuite('milvus', STORES.milvus);
