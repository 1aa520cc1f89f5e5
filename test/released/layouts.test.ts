import { releasedLayoutSuite } from '../support/vector/released-layouts.ts';
import { STAND_INS } from '../support/vector/stores.ts';

releasedLayoutSuite(STAND_INS);
