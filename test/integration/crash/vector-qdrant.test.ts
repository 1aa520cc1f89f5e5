import { crashSuite } from '../../support/crash-suite.ts';

await crashSuite('vector-qdrant');
